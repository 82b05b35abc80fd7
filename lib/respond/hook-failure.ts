import type { OutgoingHttpHeaders } from 'node:http'
import type { Context } from '../normalize/context'
import { CRASH } from '../normalize/foreign'
import { isMarkedPublic } from '../normalize/marks'
import { normalize } from '../normalize/normalize'
import { isProblem, type Problem } from '../problem/problem'
import { isAbortError } from '../report/client-abort'
import { messageOf } from '../report/describe'
import { isError, read } from '../util/safe-read'
import type { Answer } from './answer'
import { cutConnection, endIfUnanswerable } from './connection'
import { timeoutErrorOf } from './handler-timeout'
import { render, write } from './render'

export const HOOKS_FAILED = 'The problem could not be sent through the hooks'

/** Answers without the `onSend` hooks, after they have failed on the first problem. */
export function respondPastHooks (first: Answer, failure: unknown, statusOfHook: number | undefined): void {
  const { request, reply } = first
  if (endIfUnanswerable(reply, failure)) return

  // What was tied to `request.signal` fails because of the timeout, not on its own account.
  const error = isAbortError(failure) ? timeoutErrorOf(request) ?? failure : failure
  const isSameError = error === first.error
  const problem = isSameError ? first.problem : problemOfHookFailure(error, { ...first, replyStatus: statusOfHook })
  const second = { ...first, error, problem }
  const body = isAlreadyReported(first, second) ? write(second).body : render(second)
  try {
    const headers = { ...reply.getHeaders(), 'content-length': Buffer.byteLength(body) } as OutgoingHttpHeaders
    reply.raw.writeHead(reply.statusCode, headers)
    reply.raw.end(body)
  } catch (writeError) {
    cutConnection(reply, writeError)
  }
}

/** Like `normalize`, for what a hook has failed with on an earlier problem. */
export function problemOfHookFailure (failure: unknown, context: Context): Problem {
  // Anything else is the body that an error handler further up made of the failure.
  if (!isError(failure)) return CRASH
  const problem = normalize(failure, context)
  // An unmarked 4xx with headers most likely comes from a service that the hook called, such as a session store.
  const isRelayed = problem.status < 500 && read(failure, 'headers') !== undefined && !isMarkedPublic(failure)
  return isRelayed && !isProblem(failure) ? CRASH : problem
}

/** A crash or a repeated status goes to the log and to `onProblem` once. A further cause gets a warning. */
function isAlreadyReported (first: Answer, second: Answer): boolean {
  const isCrash = first.problem.status === 500
  if (!isCrash && first.problem.status !== second.problem.status) return false
  if (isCrash || messageOf(first.error) !== messageOf(second.error)) {
    first.warn(HOOKS_FAILED, second.error)
  }
  return true
}
