import type { FastifyReply } from 'fastify'
import { ownStatusOf } from '../normalize/foreign'
import { normalize } from '../normalize/normalize'
import { PROBLEM_JSON_UTF8 } from '../problem/constants'
import { Problem } from '../problem/problem'
import { checkAgainstRoute } from './check-routes'
import { endIfUnanswerable, ignoreLaterWrites } from './connection'
import { outlastHandlerTimeout } from './handler-timeout'
import { problemOfHookFailure, respondPastHooks } from './hook-failure'
import { createWarn } from './log'
import type { Settings } from './occurrence'
import { render } from './render'
import { guardOf, hadProblem, hasProblem } from './reply-guard'
import { statusSetByApp } from './reply-status'

/** Answers a request with the problem for whatever went wrong. */
export function respond (reply: FastifyReply, settings: Settings, error: unknown): void {
  // An error handler that runs a second time has a failure of the first problem's hooks.
  if (hasProblem(reply)) return guardOf(reply).onSend(error)
  if (endIfUnanswerable(reply, error)) return runHooksWithoutClient(reply, error)

  const { request } = reply
  const warn = createWarn(request)
  const context = { settings, request, warn, replyStatus: statusSetByApp(reply, error) }
  const problem = hadProblem(reply) ? problemOfHookFailure(error, context) : normalize(error, context)
  const occurrence = checkAgainstRoute({ request, reply, settings, error, problem, warn })
  const body = render(occurrence)

  const guard = guardOf(reply)
  guard.sendProblem(body, (failure) => respondPastHooks(occurrence, failure))
  if (!reply.sent) outlastHandlerTimeout(reply, (timeout) => guard.fail(timeout))
}

/** Tracers end their spans in `onSend`, and Fastify runs those hooks even when no one will get the response. */
function runHooksWithoutClient (reply: FastifyReply, error: unknown): void {
  if (reply.sent) return
  const problem = new Problem(ownStatusOf(error) ?? 500)
  reply.code(problem.status).type(PROBLEM_JSON_UTF8)
  if (reply.raw.headersSent) ignoreLaterWrites(reply)
  guardOf(reply).sendProblem(JSON.stringify(problem), () => {})
}
