import { isErrorStatus } from '../problem/status'
import { A_STRING, A_STRING_OR_FUNCTION, AN_OBJECT, check, checkMembers, matching, type Rule } from '../util/check'
import { isUriReference } from '../util/uri'
import type { ValidationMessage } from '../validation/messages'
import type { ProblemJsonOptions, ProblemTranslation } from './types'

/** The text that the app has given for one language. */
export interface LanguageTexts {
  /** By type URI or status. */
  problems?: Record<string, ProblemTranslation>
  /** By the `code` of an entry. */
  entries?: Record<string, ValidationMessage>
}

/** By language tag, and always with `en`. */
export type Languages = ReadonlyMap<string, LanguageTexts>

const A_LANGUAGE_TAG: Rule = [matching(/^[a-z]{1,8}(-[a-z\d]{1,8})*$/i), "a language tag, such as 'de' or 'pt-BR'"]

const A_STATUS_OR_TYPE: Rule = [
  (key) => /^\d+$/.test(String(key)) ? isErrorStatus(Number(key)) : isUriReference(key),
  'a status or a type URI'
]

/** Checks `messages` and `validation.messages`, and joins them. `undefined` if the app has neither. */
export function resolveLanguages ({ messages, validation }: ProblemJsonOptions): Languages | undefined {
  if (messages === undefined && validation?.messages === undefined) return undefined
  const languages = new Map<string, LanguageTexts>([['en', {}]])
  const add = (tag: string, texts: LanguageTexts): void => {
    // Language tags ignore case. The first spelling is the one that is sent.
    const known = [...languages.keys()].find((other) => other.toLowerCase() === tag.toLowerCase()) ?? tag
    languages.set(known, { ...texts, ...languages.get(known) })
  }

  for (const [language, problems] of checkedEntries('options.messages', messages)) {
    const name = `options.messages.${language}`
    for (const [key, translation] of Object.entries(problems)) {
      check(`a key of ${name}`, key, A_STATUS_OR_TYPE)
      checkMembers(`${name}['${key}']`, translation, { title: A_STRING, detail: A_STRING_OR_FUNCTION })
    }
    add(language, { problems })
  }
  for (const [language, entries] of checkedEntries('options.validation.messages', validation?.messages)) {
    for (const [code, message] of Object.entries(entries)) {
      check(`options.validation.messages.${language}.${code}`, message, A_STRING_OR_FUNCTION)
    }
    add(language, { entries })
  }
  return languages
}

function checkedEntries<Texts> (name: string, byLanguage: Record<string, Texts> = {}): Array<[string, Texts]> {
  for (const [language, texts] of Object.entries(byLanguage)) {
    check(`a key of ${name}`, language, A_LANGUAGE_TAG)
    check(`${name}.${language}`, texts, AN_OBJECT)
  }
  return Object.entries(byLanguage)
}
