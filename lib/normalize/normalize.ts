import { isProblemType } from '../defined/declared'
import { wrappedDriverErrorOf } from '../libraries/driver-errors'
import { forgetFrames } from '../libraries/stack'
import { isUpstreamError } from '../libraries/upstream'
import { causesOf } from '../problem/causes'
import { deriveProblem } from '../problem/derived-problem'
import { isProblem, type Problem } from '../problem/problem'
import { AN_ERROR_WITH_STATUS, isErrorStatus, isErrorWithStatus, ownStatusOf } from '../problem/status'
import type { Rule } from '../util/check'
import { isError, read } from '../util/safe-read'
import { callUserCallback, type Warn } from '../util/user-callback'
import { fromJsonParser, fromMultipartParser, fromUnsupportedType } from './body-mistakes'
import type { Context } from './context'
import { CRASH, fromBoom, fromStatus, fromUpstream, markToLogStack } from './foreign'
import { fromValidation } from './from-validation'
import { factsOf, isServerFault, repeats } from './policy'

const MAPPED: Rule = [
  (value) => isProblem(value) ? isValidProblem(value) : isErrorWithStatus(value),
  AN_ERROR_WITH_STATUS
]

export function normalize (value: unknown, context: Context): Problem {
  const problem = problemFor(value, context)
  forgetFrames()
  return problem
}

function problemFor (value: unknown, context: Context): Problem {
  try {
    if (typeof value === 'function' && isProblemType(value)) {
      context.warn(`The type ${value.type} was thrown without \`new\`, so the problem has only its status`)
    }
    return fromApp(value, context) ??
      fromLibrary(value, context) ??
      withoutRevealing404(fromCauses(value, context), value, context) ??
      fromReplyStatus(value, context) ??
      fromMultipartParser(value, context) ??
      CRASH
  } catch (failure) {
    // Throwing would pass the value to Fastify's default error handler, which sends its message.
    context.warn('The error could not be read', failure)
    return CRASH
  }
}

function fromApp (value: unknown, context: Context): Problem | undefined {
  if (isValidProblem(value)) return value

  const { settings: { mappers }, request, warn } = context
  let mapped = callToProblem(value, warn)
  for (const mapper of mappers) mapped ??= callUserCallback('mapper', warn, MAPPED, () => mapper(value, request))
  if (mapped === undefined || isProblem(mapped)) return mapped
  // Any other error is answered as if the app had thrown it. The mappers do not run again, so they cannot loop.
  const error = callToProblem(mapped, warn) ?? mapped
  return isProblem(error) ? error : fromLibrary(error, context)
}

function callToProblem (value: unknown, warn: Warn): Error | undefined {
  const method = read(value, 'toProblem')
  if (typeof method !== 'function') return undefined
  return callUserCallback('toProblem', warn, MAPPED, () => method.call(value))
}

function fromLibrary (value: unknown, context: Context): Problem | undefined {
  // This check comes first, because Fastify marks whatever an async validator throws as a validation error.
  if (isUpstreamError(value)) return fromUpstream(value, context.replyStatus)

  const problem = fromValidation(value, context) ?? fromBoom(value, context) ??
    fromUnsupportedType(value, context) ?? fromJsonParser(value, context)
  if (problem !== undefined) return problem
  const status = ownStatusOf(value)
  return status === undefined ? undefined : fromStatus(value, status, context)
}

function fromCauses (value: unknown, context: Context): Problem | undefined {
  const causes = causesOf(value)
  let problem: Problem | undefined
  for (const cause of causes) problem ??= fromApp(cause, context)
  if (problem !== undefined || context.settings.mappers.length === 0) return problem
  for (const wrapped of [value, ...causes].map(wrappedDriverErrorOf)) {
    if (wrapped !== undefined) problem ??= fromApp(wrapped, context)
  }
  return problem
}

/** After `reply.code(401)` or 403, a cause's 404 would tell the client that a user or a record does not exist. */
function withoutRevealing404 (ofCause: Problem | undefined, value: unknown, context: Context): Problem | undefined {
  const { replyStatus } = context
  if (ofCause?.status !== 404 || (replyStatus !== 401 && replyStatus !== 403)) return ofCause
  const own = fromReplyStatus(value, context)
  const isUsable = own?.status === replyStatus && !causesOf(value).some((cause) => repeats(own.detail, cause))
  return isUsable ? own : deriveProblem(replyStatus, undefined, { cause: value })
}

function fromReplyStatus (value: unknown, context: Context): Problem | undefined {
  const { replyStatus } = context
  if (!isErrorStatus(replyStatus)) return undefined
  // Fastify marks the error of a response that failed its schema. That is a crash, whatever status the response had.
  if (read(value, 'serialization') !== undefined) return undefined
  if (isError(value)) return fromStatus(value, replyStatus, context)
  // Nothing shows that any other value was written for a client, so only the log gets it.
  if (isServerFault(factsOf(value, replyStatus, 'reply'))) return undefined
  return markToLogStack(deriveProblem(replyStatus, undefined, { cause: value }))
}

// JavaScript code can change a `readonly` member, and any object can have the `kProblem` symbol.
function isValidProblem (value: unknown): value is Problem {
  try {
    return isProblem(value) && isErrorStatus(value.status) &&
      typeof value.type === 'string' && typeof value.title === 'string' &&
      typeof (value.detail ?? '') === 'string' && typeof (value.instance ?? '') === 'string'
  } catch {
    return false
  }
}
