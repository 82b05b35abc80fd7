import type { FastifyReply } from 'fastify'
import { normalize } from '../normalize/normalize'
import type { Settings } from '../options/settings'
import { PROBLEM_JSON_UTF8 } from '../problem/constants'
import { Problem } from '../problem/problem'
import { ownStatusOf } from '../problem/status'
import { checkAgainstRoute } from '../report/check-routes'
import { createWarn } from '../report/log'
import { discardLaterWrites, endIfUnanswerable, letFirstResponseFinish } from './connection'
import { outlastHandlerTimeout } from './handler-timeout'
import { problemOfHookFailure } from './hook-failure'
import { prepareAndReport } from './prepare-response'
import { setNextErrorHandler } from './private-symbols'
import { guard, guardOf, hasProblem, type Outgoing } from './reply-guard'
import { statusSetByApp } from './reply-status'
import { bufferUnreadBody } from './unread-body'

/** Answers a request with the problem for whatever went wrong. */
export function respond (reply: FastifyReply, settings: Settings, error: unknown): void {
  const outgoing = handleFailure(reply, settings, error)
  // Fastify never calls an error handler twice, so a hook that fails on the problem would reach the parent's handler,
  // which sends its message. This comes after `handleFailure`, so that an exception there cannot cause an endless loop.
  const receivesFailures = setNextErrorHandler(reply, (failure) => respond(reply, settings, failure))
  if (outgoing === undefined) return

  guard(reply).sendProblem(outgoing, receivesFailures)
  if (!reply.sent) outlastHandlerTimeout(reply, (timeout) => guard(reply).fail(timeout))
}

/** Reports the error. Returns the problem to send through the `onSend` hooks, or `undefined` if there is none. */
function handleFailure (reply: FastifyReply, settings: Settings, error: unknown): Outgoing | undefined {
  // If the reply already has a problem, this error comes from a hook that failed while that problem was being sent.
  if (hasProblem(reply)) {
    guard(reply).fail(error)
    return undefined
  }
  if (letFirstResponseFinish(reply, error)) return undefined
  if (endIfUnanswerable(reply, error)) return reply.sent ? undefined : prepareForHooksOnly(reply, error)
  return prepareProblem(reply, settings, error)
}

function prepareProblem (reply: FastifyReply, settings: Settings, error: unknown): Outgoing {
  const { request } = reply
  const warn = createWarn(request)
  const earlierGuard = guardOf(reply)
  const problem = earlierGuard === undefined
    ? normalize(error, { settings, request, warn, replyStatus: statusSetByApp(reply, error) })
    : problemOfHookFailure(error, { settings, request, warn, replyStatus: earlierGuard.statusOfHook })
  const answer = checkAgainstRoute({ request, reply, settings, error, problem, warn })
  const body = prepareAndReport(answer)
  bufferUnreadBody(reply)
  return { body, answer }
}

/** Tracers end their spans in `onSend`, and Fastify runs those hooks even when no one will get the response. */
function prepareForHooksOnly (reply: FastifyReply, error: unknown): Outgoing {
  const problem = new Problem(ownStatusOf(error) ?? 500)
  reply.code(problem.status).type(PROBLEM_JSON_UTF8)
  if (reply.raw.headersSent) discardLaterWrites(reply)
  return { body: JSON.stringify(problem) }
}
