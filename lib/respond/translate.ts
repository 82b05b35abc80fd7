import Negotiator from 'negotiator'
import { consult } from '../normalize/callback'
import type { ProblemDocument } from '../problem/document'
import { BLANK_TYPE } from '../problem/uri'
import { A_STRING } from '../problem/wrong-value'
import type { Settings } from '../settings'
import type { Occurrence } from './occurrence'

const ENGLISH = /^en(-|$)/i

/** Translates the document in place, into the best accepted language that has text for it. Returns that language. */
export function translate (document: ProblemDocument, messages: NonNullable<Settings['messages']>, { request, problem, warn }: Occurrence): string {
  // A type's title is its own, so the text for its status would be wrong.
  const key = problem.type === BLANK_TYPE ? String(problem.status) : problem.type
  const offered = [...messages].filter(([language, texts]) => ENGLISH.test(language) || Object.hasOwn(texts, key))
  const language = new Negotiator(request).language(offered.map(([language]) => language)) ?? 'en'

  const texts = messages.get(language)!
  if (!Object.hasOwn(texts, key)) return language
  const { title, detail } = texts[key]!
  const translated = typeof detail === 'function' ? consult('messages', warn, A_STRING, () => detail(problem.extensions)) : detail
  if (title !== undefined) document.title = title
  if (translated !== undefined) document.detail = translated
  return title === undefined && translated === undefined ? 'en' : language
}
