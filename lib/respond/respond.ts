import type { OutgoingHttpHeaders } from 'node:http'
import type { FastifyReply } from 'fastify'
import { fromCrash } from '../normalize/foreign'
import { normalize } from '../normalize/normalize'
import type { Settings } from '../settings'
import { checkAgainstRoute } from './check-routes'
import { cutConnection, isClientAbort } from './connection'
import { describe } from './describe'
import { failureHandlerOf, guardedSend } from './guarded-send'
import { logsRequests, warnerFor } from './log'
import type { Occurrence } from './occurrence'
import { render } from './render'

/** Answers a request with the problem for whatever went wrong. */
export function respond (reply: FastifyReply, settings: Settings, error: unknown): void {
  const onFailure = failureHandlerOf(reply)
  if (onFailure !== undefined) return onFailure(error)
  if (isBeyondAnswer(reply, error)) return

  const { request } = reply
  const warn = warnerFor(request)
  const problem = normalize(error, { mappers: settings.mappers, validation: settings.validation, request, replyStatus: reply.statusCode, warn })
  const occurrence = checkAgainstRoute({ request, settings, error, problem, warn })
  const body = render(reply, occurrence)
  const status = reply.statusCode
  guardedSend(reply, body, (failure) => sendPastHooks(reply, occurrence, failure, status === 500 ? body : undefined))
}

function isBeyondAnswer (reply: FastifyReply, error: unknown): boolean {
  const { request } = reply
  if (isClientAbort(reply, error)) {
    if (logsRequests(request.server, request)) request.log.info({ causes: [describe(error)] }, 'The client went away')
    return true
  }
  if (reply.raw.headersSent) cutConnection(reply, error)
  return reply.raw.headersSent
}

/** The hooks have failed on a problem, so a 500 goes around them. One that is ready has been logged and reported. */
function sendPastHooks (reply: FastifyReply, first: Occurrence, failure: unknown, ready: string | undefined): void {
  if (isBeyondAnswer(reply, failure)) return
  if (ready !== undefined) first.warn('The problem could not be sent through the hooks', failure)
  const body = ready ?? render(reply, { ...first, error: failure, problem: fromCrash(failure) })
  const headers = { ...reply.getHeaders(), 'content-length': Buffer.byteLength(body) } as OutgoingHttpHeaders
  reply.raw.writeHead(500, headers).end(body)
}
