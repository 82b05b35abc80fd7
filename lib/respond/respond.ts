import type { FastifyReply } from 'fastify'
import { ownStatusOf } from '../normalize/marks'
import { normalize } from '../normalize/normalize'
import { PROBLEM_JSON_UTF8 } from '../problem/constants'
import { Problem } from '../problem/problem'
import { checkAgainstRoute } from '../report/check-routes'
import { createWarn } from '../report/log'
import type { Settings } from './answer'
import { discardLaterWrites, endIfUnanswerable, yieldToFirstSend } from './connection'
import { outlastHandlerTimeout } from './handler-timeout'
import { HOOKS_FAILED, problemOfHookFailure, respondPastHooks } from './hook-failure'
import { render } from './render'
import { guard, guardOf, hasProblem } from './reply-guard'
import { statusSetByApp } from './reply-status'
import { bufferUnreadBody } from './unread-body'

/** Answers a request with the problem for whatever went wrong. */
export function respond (reply: FastifyReply, settings: Settings, error: unknown): void {
  // If the reply already has a problem, this error comes from a hook that failed while that problem was being sent.
  if (hasProblem(reply)) return guard(reply).fail(error)
  if (yieldToFirstSend(reply, error)) return
  if (endIfUnanswerable(reply, error)) return runHooksWithoutClient(reply, error)

  const { request } = reply
  const warn = createWarn(request)
  const earlierGuard = guardOf(reply)
  const problem = earlierGuard === undefined
    ? normalize(error, { settings, request, warn, replyStatus: statusSetByApp(reply, error) })
    : problemOfHookFailure(error, { settings, request, warn, replyStatus: earlierGuard.statusOfHook })
  const answer = checkAgainstRoute({ request, reply, settings, error, problem, warn })
  const body = render(answer)
  bufferUnreadBody(reply)

  const replyGuard = guard(reply)
  replyGuard.sendProblem(body, (failure) => respondPastHooks(answer, failure, replyGuard.statusOfHook))
  if (!reply.sent) outlastHandlerTimeout(reply, (timeout) => replyGuard.fail(timeout))
}

/** Tracers end their spans in `onSend`, and Fastify runs those hooks even when no one will get the response. */
function runHooksWithoutClient (reply: FastifyReply, error: unknown): void {
  if (reply.sent) return
  const problem = new Problem(ownStatusOf(error) ?? 500)
  reply.code(problem.status).type(PROBLEM_JSON_UTF8)
  if (reply.raw.headersSent) discardLaterWrites(reply)
  const warn = createWarn(reply.request)
  guard(reply).sendProblem(JSON.stringify(problem), (failure) => warn(HOOKS_FAILED, failure))
}
