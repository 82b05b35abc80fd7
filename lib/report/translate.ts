import { chooseLanguage, isEnglish } from '../formats/choose-language'
import { explanationOf } from '../normalize/from-validation'
import type { Languages, LanguageTexts } from '../options/languages'
import type { ProblemTranslation } from '../options/types'
import { BLANK_TYPE } from '../problem/constants'
import type { ProblemDocument } from '../problem/document'
import type { Problem } from '../problem/problem'
import { A_STRING } from '../util/check'
import { valueAt } from '../util/json-pointer'
import { callUserCallback, type Warn } from '../util/user-callback'
import { limitDetail, summarize } from '../validation/entries'
import type { Failure } from '../validation/failure'
import { messageFor, publicParamsOf, type ValidationMessage } from '../validation/messages'
import type { Occurrence } from './occurrence'

/** Translates the document in place, into the best accepted language that has text for it. Returns the language. */
export function translate (document: ProblemDocument, languages: Languages, occurrence: Occurrence): string {
  const { request, settings: { languageOf }, problem, warn } = occurrence
  const own = languageOf && callUserCallback('languageOf', warn, A_STRING, () => languageOf(request))
  const offered = [...languages].filter(([language, texts]) => isEnglish(language) || hasTextFor(problem, texts))
  const language = chooseLanguage(own, request.headers['accept-language'], offered.map(([language]) => language))
  const texts = languages.get(language)!

  const hasNewEntries = translateEntries(document, language, texts, occurrence)
  const hasNewHeading = translateTitleAndDetail(document, texts, occurrence)
  return hasNewEntries || hasNewHeading ? language : 'en'
}

function hasTextFor (problem: Problem, texts: LanguageTexts): boolean {
  const failures = explanationOf(problem)?.failures ?? []
  return translationOf(problem, texts) !== undefined ||
    failures.some((failure) => messageFor(failure, texts.entries) !== undefined)
}

function translationOf ({ type, status }: Problem, { problems }: LanguageTexts): ProblemTranslation | undefined {
  // A problem with a type has its own title, so the translation for its status would be wrong.
  return valueAt(problems, [type === BLANK_TYPE ? String(status) : type]) as ProblemTranslation | undefined
}

function translateTitleAndDetail (document: ProblemDocument, texts: LanguageTexts, occurrence: Occurrence): boolean {
  const { problem, warn } = occurrence
  const { title, detail } = translationOf(problem, texts) ?? {}
  const text = typeof detail === 'function'
    ? callUserCallback('messages', warn, A_STRING, () => detail(problem.extensions))
    : detail
  if (title !== undefined) document.title = title
  if (text !== undefined) document.detail = text
  return title !== undefined || text !== undefined
}

function translateEntries (
  document: ProblemDocument,
  language: string,
  texts: LanguageTexts,
  { problem, warn }: Occurrence
): boolean {
  const explanation = explanationOf(problem)
  if (explanation === undefined) return false

  const details = explanation.failures.map((failure) => {
    const message = messageFor(failure, texts.entries)
    return typeof message === 'function' ? callMessage(message, failure, warn) : message
  })
  if (details.every((detail) => detail === undefined)) return false

  const errors = explanation.entries.map((entry, index) => ({
    ...entry,
    detail: limitDetail(details[index] ?? entry.detail)
  }))
  document.errors = errors
  document.detail = explanation.ownDetail ?? summarize(errors[0]!, explanation.total, isEnglish(language))
  return true
}

/** Returns `undefined` if the function needs a parameter that is hidden or unknown. Then the entry stays in English. */
function callMessage (message: Exclude<ValidationMessage, string>, failure: Failure, warn: Warn): string | undefined {
  const isHidden = failure.hasHiddenParams === true
  let lacksParam = isHidden
  const params = new Proxy(publicParamsOf(failure), {
    get (known, name) {
      lacksParam ||= !(name in known)
      return Reflect.get(known, name)
    }
  })
  const text = callUserCallback('validation.messages', isHidden ? () => {} : warn, A_STRING, () => message(params))
  return lacksParam && text?.includes('undefined') === true ? undefined : text
}
