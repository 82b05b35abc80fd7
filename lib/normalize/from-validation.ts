import type { FastifyRequest } from 'fastify'
import { codeOf } from '../libraries/marks'
import { kIssues } from '../problem/brands'
import { VALIDATION_CODE } from '../problem/constants'
import { deriveProblem } from '../problem/derived-problem'
import type { Problem } from '../problem/problem'
import { ownStatusOf } from '../problem/status'
import { read, readString } from '../util/safe-read'
import { oneLine, truncate } from '../util/text'
import { toBatch, toBatches } from '../validation/adapters/choose-adapter'
import { addParams, summarize } from '../validation/entries'
import type { Input } from '../validation/failure'
import { issuesOfError, toIssueList } from '../validation/issues-of'
import { listFailures, type Listing, listingOfWholePart } from '../validation/listing'
import { BODY_PART, REQUEST_PARTS, type RequestPart } from '../validation/request-parts'
import { compilerOf, routeSchemaOf, validatorOf } from '../validation/route-input'
import { hasStockMessage } from '../validation/stock-message'
import { reasonForWrappedBody, reasonForWrongType } from './body-mistakes'
import type { Context } from './context'
import { CRASH, disclose, markToLogStack, MAX_MESSAGE_LENGTH } from './foreign'
import { type Facts, factsOf, isServerFault, logsStack } from './policy'
import { reasonInUrl } from './url-mistakes'

/** The failures and entries from which a validation problem was created. They are kept for translation. */
export interface Explanation extends Listing {
  /** The problem's `detail`, if the app's formatter or validator wrote it. */
  ownDetail?: string | undefined
  /** Why the value has the wrong type. It is added to the `detail`, unless that is translated. */
  reason?: string | undefined
}

const kExplanation = Symbol('fastify-problem-json.explanation')

const NOT_A_LIST = { instancePath: '', keyword: 'type', params: { type: 'array' } }

type ValidationProblem = Problem & { [kExplanation]?: Explanation }

/** Returns `undefined` for any problem other than a validation problem. */
export function explanationOf (problem: ValidationProblem): Explanation | undefined {
  return problem[kExplanation]
}

export function fromValidation (error: unknown, context: Context): Problem | undefined {
  const validationContext = read(error, 'validationContext')
  if (validationContext === undefined) return fromThrownValidatorError(error, context)
  const part = REQUEST_PARTS.find(({ context }) => context === validationContext)
  // Fastify gives the error of a validator that crashed the status 500.
  const status = ownStatusOf(error) ?? 400
  if (part === undefined || status >= 500) return undefined

  const explanation = explainIssues(error, part, context)
  if (explanation !== undefined) return createProblem(error, status, codeOf(error), explanation, context)
  const facts = factsOf(error, status, 'validator')
  if (isServerFault(facts) || isKeywordCrash(error, part, context.request)) return CRASH
  return fromBareError(facts, part, context)
}

function fromThrownValidatorError (error: unknown, context: Context): Problem | undefined {
  // Fastify marks the error of a response that failed its schema.
  if (!context.settings.validation.thrown || read(error, 'serialization') !== undefined) return undefined
  const status = ownStatusOf(error) ?? 400
  const explanation = status < 500 ? explain(issuesOfError(error), BODY_PART, 'handler', context) : undefined
  return explanation && createProblem(error, status, VALIDATION_CODE, explanation, context)
}

/** Fastify marks whatever an async validator rejects with as a 400, even a crash in one of Ajv's keywords. */
function isKeywordCrash (error: unknown, part: RequestPart, request: FastifyRequest | undefined): boolean {
  const isMeantForClient = ownStatusOf(error) !== 400 || read(error, 'expose') === true
  // Ajv rejects an invalid value with a list of issues, so any other error was thrown by a custom keyword.
  return !isMeantForClient && request !== undefined && read(validatorOf(request, part), '$async') === true
}

/** A custom validator does not have to return a list of issues. Then only its message is known. */
function fromBareError (facts: Facts, part: RequestPart, context: Context): Problem {
  const { error, status } = facts
  const shown = disclose(facts, context)
  const ownDetail = shown.message ? ownMessageOf(error) : undefined
  const explanation = { ...listingOfWholePart(part, ownDetail), ownDetail }
  const code = shown.code ? codeOf(error) : VALIDATION_CODE
  const problem = createProblem(error, status, code, explanation, context)
  return logsStack(facts) ? markToLogStack(problem) : problem
}

function explainIssues (error: unknown, part: RequestPart, context: Context): Explanation | undefined {
  const given = read(error, kIssues) as unknown[] | undefined
  if (given !== undefined) return explain(given, part, 'app', context)

  const issues = toIssueList(read(error, 'validation'))
  // Fastify does not pass a validator's own `Error` to the formatter, and the error's message may quote the value.
  const explanation = explain(issues ?? issuesOfError(error), part, 'route', context)
  if (explanation === undefined) return undefined
  if (issues !== undefined && !hasStockMessage(error, issues, part.context)) {
    return { ...explanation, ownDetail: ownMessageOf(error) }
  }
  return withReason(explanation, part, context)
}

function withReason (explanation: Explanation, part: RequestPart, context: Context): Explanation {
  const { request } = context
  if (request === undefined) return explanation
  const first = explanation.failures[0]!
  if (part !== BODY_PART) return Object.assign(explanation, { reason: reasonInUrl(first, part, request) })
  const reason = reasonForWrappedBody(explanation.failures, request)
  if (reason !== undefined) return { ...explain([NOT_A_LIST], BODY_PART, 'handler', context)!, reason }
  explanation.reason = reasonForWrongType(first, request)
  return explanation
}

function explain (
  issues: unknown[] | undefined,
  part: RequestPart,
  source: 'route' | 'handler' | 'app',
  { request, settings, warn }: Context
): Explanation | undefined {
  if (issues === undefined) return undefined
  try {
    const input = inputOf(request, part, source === 'route')
    const batches = source === 'app' ? toBatches(issues) : [toBatch(issues)]
    const listing = listFailures(batches, part, input, settings.validation.maxErrors, warn)
    if (settings.validation.params) addParams(listing.entries, listing.failures)
    if (listing.entries.length > 0) return listing
  } catch (error) {
    warn('The issues of a validator could not be read', error)
  }
  return listingOfWholePart(part)
}

function inputOf (request: FastifyRequest | undefined, part: RequestPart, isFromRoute: boolean): Input {
  const data = request?.[part.member]
  if (request === undefined || !isFromRoute) return { data }
  return { data, schema: routeSchemaOf(request, part), isText: part !== BODY_PART, compile: compilerOf(request, part) }
}

function ownMessageOf (error: unknown): string | undefined {
  return oneLine(truncate(readString(error, 'message') ?? '', MAX_MESSAGE_LENGTH)) || undefined
}

function createProblem (
  cause: unknown,
  ownStatus: number,
  ownCode: string | undefined,
  explanation: Explanation,
  { settings: { validation } }: Context
): Problem {
  const { entries: errors, total, ownDetail, reason } = explanation
  const extensions = total > errors.length ? { errors, omittedErrors: total - errors.length } : { errors }
  // If the app's formatter has set another status, that status is kept, and the configured `type` is not used.
  const { status, type, title } =
    ownStatus === 400 ? validation : { status: ownStatus, type: undefined, title: undefined }
  const code = ownCode === VALIDATION_CODE ? validation.code : ownCode
  const detail = ownDetail ?? summarize(errors[0]!, total) + (reason === undefined ? '' : `, but ${reason}`)
  const problem: ValidationProblem = deriveProblem(status, detail, { type, title, code, extensions, cause })
  problem[kExplanation] = explanation
  return problem
}
