import { checkDeclared, type DeclaredProblem, isProblemType } from '../defined/declared'
import { bundleMembers } from '../defined/members-schema'
import type { Bundle } from '../json-schema/bundle'
import type { ValidationSettings } from '../normalize/context'
import { VALIDATION_CODE } from '../problem/constants'
import { A_URI_REFERENCE } from '../problem/problem-options'
import {
  A_BOOLEAN, A_BOOLEAN_OR_FUNCTION, A_FUNCTION, A_STRING, AN_OBJECT, check, checkMembers, invalidArgument, listOf,
  matching, oneOf, type Rule
} from '../util/check'
import { inheritOptions, join } from './inherit'
import { type Languages, resolveLanguages } from './languages'
import type { ProblemJsonOptions } from './types'

type Given = ProblemJsonOptions
type WithoutDefault = 'extend' | 'logLevelOf' | 'logErrorIf' | 'languageOf' | 'challenge' | 'typePages'
type WithDefault = Exclude<keyof Given, WithoutDefault | 'onProblem' | 'validation' | 'messages' | 'documentation'>

/** The options of one registration, checked and with their defaults. They are computed once, at start-up. */
export type Settings =
  { [Name in WithDefault]-?: NonNullable<Given[Name]> } &
  Pick<Given, WithoutDefault> &
  {
    /** The options as they were given or inherited, for a registration in a child scope. */
    options: Given
    onProblem: ReadonlyArray<NonNullable<Given['onProblem']>>
    validation: ValidationSettings
    languages: Languages | undefined
    documentation: Documentation
  }

export interface Documentation {
  problems: readonly DeclaredProblem[]
  members: Bundle | undefined
  exact: boolean
}

const isFormat = oneOf('json', 'xml', 'html', 'text')

const RULES: Record<keyof Given, Rule> = {
  debug: A_BOOLEAN,
  hideForeignMessages: [oneOf('auto', true, false), "'auto', true or false"],
  logLevelOf: A_FUNCTION,
  logErrorIf: A_FUNCTION,
  validation: AN_OBJECT,
  mappers: [listOf(A_FUNCTION[0]), 'an array of functions'],
  extend: A_FUNCTION,
  onProblem: A_FUNCTION,
  instance: A_BOOLEAN_OR_FUNCTION,
  requestId: A_BOOLEAN,
  traceId: A_BOOLEAN_OR_FUNCTION,
  challenge: [matching(/^[!-~][\t -~]*$/), 'a header value, such as \'Bearer realm="api"\''],
  notFound: A_BOOLEAN,
  methodNotAllowed: A_BOOLEAN,
  rewriteReplies: A_BOOLEAN,
  formats: [
    (value) => Array.isArray(value) && value.length > 0 && value.every(isFormat),
    "an array of one or more of 'json', 'xml', 'html' and 'text'"
  ],
  messages: AN_OBJECT,
  languageOf: A_FUNCTION,
  documentation: AN_OBJECT,
  typePages: AN_OBJECT,
  checkRoutes: [oneOf(false, 'warn', 'fail'), "false, 'warn' or 'fail'"]
}

const VALIDATION_RULES: Record<keyof NonNullable<Given['validation']>, Rule> = {
  status: [oneOf(400, 422), '400 or 422'],
  maxErrors: [(value) => Number.isInteger(value) && value as number >= 1, 'an integer from 1 up'],
  type: A_URI_REFERENCE,
  title: A_STRING,
  code: A_STRING,
  thrown: A_BOOLEAN,
  params: A_BOOLEAN,
  messages: AN_OBJECT
}

/** The names of the options, and of those inside each group. */
export const NAMES_BY_GROUP: Record<string, string[]> = {
  '': Object.keys(RULES),
  validation: Object.keys(VALIDATION_RULES),
  documentation: ['problems', 'members', 'exact']
}

/** A Fastify instance and its replies keep the settings of the nearest registration under this key. */
export const kSettings: unique symbol = Symbol('fastify-problem-json.settings')

export function settingsOf (instanceOrReply: object): Settings | undefined {
  return (instanceOrReply as { [kSettings]?: Settings })[kSettings]
}

/** @param parent The settings of the nearest registration in a parent scope. */
export function createSettings (own: Given, parent?: Settings): Settings {
  checkOptions(own)
  const options = parent === undefined ? own : inheritOptions(own, parent.options)
  const { validation = {} } = options
  return {
    options,
    debug: options.debug ?? false,
    hideForeignMessages: options.hideForeignMessages ?? 'auto',
    logLevelOf: options.logLevelOf,
    logErrorIf: options.logErrorIf,
    validation: {
      status: validation.status ?? 400,
      maxErrors: validation.maxErrors ?? 20,
      thrown: validation.thrown ?? false,
      params: validation.params ?? false,
      code: validation.code ?? VALIDATION_CODE,
      type: validation.type,
      title: validation.title
    },
    mappers: options.mappers ?? [],
    extend: options.extend,
    onProblem: join(own.onProblem && [own.onProblem], parent?.onProblem),
    instance: options.instance ?? true,
    requestId: options.requestId ?? true,
    traceId: options.traceId ?? false,
    challenge: options.challenge,
    notFound: options.notFound ?? true,
    methodNotAllowed: options.methodNotAllowed ?? false,
    rewriteReplies: options.rewriteReplies ?? false,
    formats: options.formats ?? ['json'],
    languages: resolveLanguages(options),
    languageOf: options.languageOf,
    documentation: resolveDocumentation(options.documentation),
    typePages: options.typePages,
    checkRoutes: options.checkRoutes ?? false
  }
}

function resolveDocumentation ({ problems = [], members, exact = false }: Given['documentation'] = {}): Documentation {
  check('options.documentation.exact', exact, A_BOOLEAN)
  if (members === undefined) return { problems, members, exact }
  return { problems, members: bundleMembers('options.documentation.members', members), exact }
}

function checkOptions (options: Given): void {
  checkMembers('options', options, RULES)
  const { validation = {}, documentation: { problems = [] } = {}, notFound, methodNotAllowed, typePages } = options
  checkDeclared('options.documentation.problems', problems)
  checkMembers('options.validation', validation, VALIDATION_RULES)
  if (methodNotAllowed === true && notFound === false) {
    throw invalidArgument('options.methodNotAllowed', 'false while options.notFound is false', methodNotAllowed)
  }
  if (typePages !== undefined) {
    check('options.typePages.prefix', typePages.prefix, [matching(/^\/[\w.~/-]*$/), "a path, such as '/problems'"])
    check('options.typePages.types', typePages.types, [listOf(isProblemType), 'an array of defined types'])
  }
}
