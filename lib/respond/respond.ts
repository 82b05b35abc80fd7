import type { OutgoingHttpHeaders } from 'node:http'
import type { FastifyReply } from 'fastify'
import { CRASH } from '../normalize/foreign'
import { normalize } from '../normalize/normalize'
import { checkAgainstRoute } from './check-routes'
import { cutConnection, isClientAbort } from './connection'
import { describe } from './describe'
import { failureHandlerOf, guardedSend } from './guarded-send'
import { createWarn, logsRequests } from './log'
import type { Occurrence, Settings } from './occurrence'
import { render, write } from './render'

/** Answers a request with the problem for whatever went wrong. */
export function respond (reply: FastifyReply, settings: Settings, error: unknown): void {
  const onFailure = failureHandlerOf(reply)
  if (onFailure !== undefined) return onFailure(error)
  if (cannotRespond(reply, error)) return

  const { request } = reply
  const warn = createWarn(request)
  const problem = normalize(error, {
    mappers: settings.mappers,
    validation: settings.validation,
    request,
    replyStatus: reply.statusCode,
    warn
  })
  const occurrence = checkAgainstRoute({ request, settings, error, problem, warn })
  guardedSend(reply, render(reply, occurrence), (failure) => sendPastHooks(reply, occurrence, failure))
}

function cannotRespond (reply: FastifyReply, error: unknown): boolean {
  const { request } = reply
  if (isClientAbort(reply, error)) {
    if (logsRequests(request.server, request)) request.log.info({ causes: [describe(error)] }, 'The client went away')
    return true
  }
  if (reply.raw.headersSent) cutConnection(reply, error)
  return reply.raw.headersSent
}

/** The hooks have failed on a problem, so a 500 goes around them. */
function sendPastHooks (reply: FastifyReply, first: Occurrence, failure: unknown): void {
  if (cannotRespond(reply, failure)) return
  // One 500 is logged and reported once, however many failures led to it.
  const isReported = first.problem.status === 500
  if (isReported) first.warn('The problem could not be sent through the hooks', failure)
  const second = { ...first, error: failure, problem: CRASH }
  const body = isReported ? write(reply, second).body : render(reply, second)
  const headers = { ...reply.getHeaders(), 'content-length': Buffer.byteLength(body) } as OutgoingHttpHeaders
  reply.raw.writeHead(500, headers).end(body)
}
