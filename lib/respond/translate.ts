import Negotiator from 'negotiator'
import { BLANK_TYPE } from '../problem/constants'
import type { ProblemDocument } from '../problem/document'
import { A_STRING } from '../util/check'
import { callUserCallback } from '../util/user-callback'
import type { Occurrence, Settings } from './occurrence'

const ENGLISH = /^en(-|$)/i

/** Translates the document in place, into the best accepted language that has text for it. Returns the language. */
export function translate (
  document: ProblemDocument,
  messages: NonNullable<Settings['messages']>,
  { request, problem, warn }: Occurrence
): string {
  // A type's title is its own, so the text for its status would be wrong.
  const key = problem.type === BLANK_TYPE ? String(problem.status) : problem.type
  const offered = [...messages.keys()].filter(
    (language) => ENGLISH.test(language) || Object.hasOwn(messages.get(language)!, key)
  )
  const language = chooseLanguage(new Negotiator(request).languages(), offered)

  const texts = messages.get(language)!
  if (!Object.hasOwn(texts, key)) return language
  const { title, detail } = texts[key]!
  const translated =
    typeof detail === 'function'
      ? callUserCallback('messages', warn, A_STRING, () => detail(problem.extensions))
      : detail
  if (title !== undefined) document.title = title
  if (translated !== undefined) document.detail = translated
  return title === undefined && translated === undefined ? 'en' : language
}

// Negotiator would rank an exact match above the client's order, and so answer `en-US, de` in German.
function chooseLanguage (accepted: string[], offered: string[]): string {
  for (const tag of accepted) {
    if (tag === '*') break
    const wider = offered.filter((language) => covers(language, tag)).sort((a, b) => b.length - a.length)
    const language = wider[0] ?? offered.find((language) => covers(tag, language))
    if (language !== undefined) return language
  }
  return 'en'
}

/** `de` covers `de` and `DE-ch`. */
function covers (range: string, tag: string): boolean {
  return `${tag}-`.toLowerCase().startsWith(`${range}-`.toLowerCase())
}
