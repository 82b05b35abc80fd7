import type { OutgoingHttpHeaders } from 'node:http'
import type { Context } from '../normalize/context'
import { CRASH } from '../normalize/foreign'
import { normalize } from '../normalize/normalize'
import { isServerFault } from '../normalize/policy'
import { isProblem, type Problem } from '../problem/problem'
import { isAbortError } from '../report/client-abort'
import { messageOf } from '../report/describe'
import type { Answer } from '../report/occurrence'
import { isError } from '../util/safe-read'
import { cutConnection, endIfUnanswerable } from './connection'
import { timeoutErrorOf } from './handler-timeout'
import { prepareAndReport, prepareResponse } from './prepare-response'

export const HOOKS_FAILED = 'The problem could not be sent through the hooks'

/** Answers without the `onSend` hooks, after they have failed on the first problem. */
export function respondWithoutHooks (first: Answer, failure: unknown, statusOfHook: number | undefined): void {
  const { request, reply } = first
  if (endIfUnanswerable(reply, failure)) return

  // An operation that uses `request.signal` is aborted by the timeout, so the timeout is the real error.
  const error = isAbortError(request, failure) ? timeoutErrorOf(request) ?? failure : failure
  const isSameError = error === first.error
  const problem = isSameError ? first.problem : problemOfHookFailure(error, { ...first, replyStatus: statusOfHook })
  const second = { ...first, error, problem }
  sendWithoutHooks(second, isAlreadyReported(first, second) ? prepareResponse : prepareAndReport)
}

/** Writes a problem straight to the response, so that no `onSend` hook runs for it. */
export function sendWithoutHooks (answer: Answer, prepare: (answer: Answer) => string = prepareResponse): void {
  const { reply } = answer
  try {
    const body = prepare(answer)
    const headers = { ...reply.getHeaders(), 'content-length': Buffer.byteLength(body) } as OutgoingHttpHeaders
    reply.raw.writeHead(reply.statusCode, headers)
    reply.raw.end(body)
  } catch (error) {
    cutConnection(reply, error)
  }
}

/** A stricter `normalize`, for an `onSend` hook that failed while an earlier problem was being sent. */
export function problemOfHookFailure (failure: unknown, context: Context): Problem {
  if (!isError(failure)) return CRASH
  const problem = normalize(failure, context)
  const isCrash = !isProblem(failure) && isServerFault({ error: failure, status: problem.status, source: 'hook' })
  return isCrash ? CRASH : problem
}

/**
 * If the first problem was a 500 or had the same status, the second is not reported again.
 * Its error only gets a warning.
 */
function isAlreadyReported (first: Answer, second: Answer): boolean {
  const isCrash = first.problem.status === 500
  if (!isCrash && first.problem.status !== second.problem.status) return false
  if (isCrash || messageOf(first.error) !== messageOf(second.error)) first.warn(HOOKS_FAILED, second.error)
  return true
}
