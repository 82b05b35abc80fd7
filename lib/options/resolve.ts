import { isProblemType } from '../defined/declared'
import { DEFAULT_VALIDATION, type ValidationSettings } from '../normalize/from-validation'
import { A_URI_REFERENCE } from '../problem/problem-options'
import { isErrorStatus } from '../problem/status'
import {
  A_BOOLEAN, A_FUNCTION, A_STRING, A_STRING_OR_FUNCTION, AN_OBJECT, check, checkMembers, type Rule
} from '../util/check'
import { isUriReference } from '../util/uri'
import type { ProblemJsonOptions, Translation } from './types'

type Given = ProblemJsonOptions
type WithoutDefault = 'extend' | 'onProblem' | 'logLevelOf' | 'challenge' | 'typePages'

/** The options, checked and with their defaults. */
export type ResolvedOptions =
  { [Name in Exclude<keyof Given, WithoutDefault | 'validation' | 'messages'>]-?: NonNullable<Given[Name]> } &
  Pick<Given, WithoutDefault> & {
    validation: ValidationSettings
    /** By language tag, and always with `en`. */
    messages: ReadonlyMap<string, Record<string, Translation>> | undefined
  }

const matches = (pattern: RegExp) => (value: unknown): boolean => typeof value === 'string' && pattern.test(value)
const oneOf = (...allowed: unknown[]) => (value: unknown): boolean => allowed.includes(value)
const listOf = (test: Rule[0]) => (value: unknown): boolean => Array.isArray(value) && value.every(test)
const isFormatList = (value: unknown): boolean =>
  listOf(oneOf('json', 'xml', 'html', 'text'))(value) && String(value) !== ''

const RULES: Record<keyof Given, Rule> = {
  debug: A_BOOLEAN,
  hideForeignMessages: A_BOOLEAN,
  logLevelOf: A_FUNCTION,
  validation: AN_OBJECT,
  mappers: [listOf(A_FUNCTION[0]), 'an array of functions'],
  extend: A_FUNCTION,
  onProblem: A_FUNCTION,
  instance: [(value) => typeof value === 'boolean' || typeof value === 'function', 'false or a function'],
  requestId: A_BOOLEAN,
  traceId: A_BOOLEAN,
  challenge: [matches(/^[!-~][\t -~]*$/), 'a header value, such as \'Bearer realm="api"\''],
  notFound: A_BOOLEAN,
  methodNotAllowed: A_BOOLEAN,
  rewriteReplies: A_BOOLEAN,
  formats: [isFormatList, "an array of one or more of 'json', 'xml', 'html' and 'text'"],
  messages: AN_OBJECT,
  typePages: AN_OBJECT,
  checkRoutes: [oneOf(false, 'warn', 'fail'), "false, 'warn' or 'fail'"]
}

const VALIDATION_RULES: Record<keyof ValidationSettings, Rule> = {
  status: [oneOf(400, 422), '400 or 422'],
  maxErrors: [(value) => Number.isInteger(value) && value as number >= 1, 'an integer from 1 up'],
  type: A_URI_REFERENCE,
  title: A_STRING
}

export function resolveOptions (options: Given): ResolvedOptions {
  checkMembers('options', options, RULES)
  const { validation = {}, notFound = true, methodNotAllowed = false, messages, typePages } = options
  checkMembers('options.validation', validation, VALIDATION_RULES)
  check('options.methodNotAllowed', methodNotAllowed, [
    () => notFound || !methodNotAllowed,
    'false while options.notFound is false'
  ])
  if (messages !== undefined) checkMessages(messages)
  if (typePages !== undefined) {
    check('options.typePages.prefix', typePages.prefix, [matches(/^\/[\w.~/-]*$/), "a path, such as '/problems'"])
    check('options.typePages.types', typePages.types, [listOf(isProblemType), 'an array of defined types'])
  }

  return {
    debug: options.debug ?? false,
    hideForeignMessages: options.hideForeignMessages ?? false,
    logLevelOf: options.logLevelOf,
    validation: {
      status: validation.status ?? DEFAULT_VALIDATION.status,
      maxErrors: validation.maxErrors ?? DEFAULT_VALIDATION.maxErrors,
      type: validation.type,
      title: validation.title
    },
    mappers: options.mappers ?? [],
    extend: options.extend,
    onProblem: options.onProblem,
    instance: options.instance ?? true,
    requestId: options.requestId ?? true,
    traceId: options.traceId ?? false,
    challenge: options.challenge,
    notFound,
    methodNotAllowed,
    rewriteReplies: options.rewriteReplies ?? false,
    formats: options.formats ?? ['json'],
    messages: messages && new Map(Object.entries({ en: {}, ...messages })),
    typePages,
    checkRoutes: options.checkRoutes ?? false
  }
}

function checkMessages (messages: NonNullable<Given['messages']>): void {
  for (const [language, translations] of Object.entries(messages)) {
    const name = `options.messages.${language}`
    check('a key of options.messages', language, [
      matches(/^[a-z]{1,8}(-[a-z\d]{1,8})*$/i),
      "a language tag, such as 'de' or 'pt-BR'"
    ])
    check(name, translations, AN_OBJECT)
    for (const [key, translation] of Object.entries(translations)) {
      check(`a key of ${name}`, key, [
        () => (/^\d+$/.test(key) ? isErrorStatus(Number(key)) : isUriReference(key)),
        'a status or a type URI'
      ])
      checkMembers(`${name}['${key}']`, translation, { title: A_STRING, detail: A_STRING_OR_FUNCTION })
    }
  }
}
