import type { FastifyReply, FastifyRequest } from 'fastify'
import { fromStatus } from '../normalize/foreign'
import { PROBLEM_JSON_UTF8 } from '../problem/constants'
import { withoutStack } from '../problem/stack'
import { defaultMessageOf } from '../problem/status'
import { isBufferedBody } from '../respond/connection'
import { failureHandlerOf } from '../respond/guarded-send'
import { CACHE_AND_REDIRECT_HEADERS } from '../respond/headers'
import { createWarn } from '../respond/log'
import { render } from '../respond/render'
import { responseEntryFor } from '../respond/route-responses'
import { settingsOf } from '../respond/settings'
import { mediaTypeOf } from '../util/media-type'
import { parseRecord } from '../util/record'
import { read } from '../util/safe-read'

const JSON_TYPE = /[/+]json$/

// Registrations in a parent and a child each add the hook.
const rewritten = new WeakSet<FastifyReply>()

/** An `onSend` hook that turns an error reply that was sent, not thrown, into a problem. */
export function rewriteReply (
  request: FastifyRequest, reply: FastifyReply, payload: unknown, done: (error: null, payload?: unknown) => void
): void {
  if (reply.statusCode < 400 || !isRewritable(reply, payload)) return done(null)

  const status = reply.statusCode
  const mediaType = mediaTypeOf(reply.getHeader('content-type'))
  const text = String(payload ?? '')
  const members = JSON_TYPE.test(mediaType) ? parseRecord(text) : undefined
  if (typeof members?.type === 'string' && typeof members.title === 'string' && members.status === status) {
    reply.type(PROBLEM_JSON_UTF8)
    return done(null)
  }
  if (mediaType.startsWith('application/problem+') || isDocumented(responseEntryFor(request, status), mediaType)) {
    return done(null)
  }

  // The body goes to the log, since the problem keeps little of it.
  const error = withoutStack(() => new Error(text === '' ? defaultMessageOf(status) : text))
  const message =
    mediaType === 'text/plain'
      ? text
      : [members?.detail, members?.message, members?.error].find((one) => typeof one === 'string')
  const headers = Object.fromEntries(
    Object.entries(reply.getHeaders()).filter(([name]) => CACHE_AND_REDIRECT_HEADERS.test(name))
  )
  const problem = fromStatus(
    { message: reply.hasHeader('content-encoding') ? undefined : message, code: members?.code, headers },
    status
  )

  rewritten.add(reply)
  done(null, render(reply, { request, settings: settingsOf(reply)!, error, problem, warn: createWarn(request) }))
}

function isRewritable (reply: FastifyReply, payload: unknown): boolean {
  return isBufferedBody(payload) &&
    failureHandlerOf(reply) === undefined && !rewritten.has(reply) &&
    settingsOf(reply)?.rewriteReplies === true &&
    reply.request.routeOptions.config.rewriteReplies !== false
}

function isDocumented (entry: unknown, mediaType: string): boolean {
  if (entry === undefined) return false
  const content = read(entry, 'content')
  if (content !== undefined) return (read(content, mediaType) ?? read(content, '*/*')) !== undefined
  // Fastify sends text and empty bodies past the schema, so the schema of an object does not speak for them.
  return JSON_TYPE.test(mediaType) || read(entry, 'type') === (mediaType === '' ? 'null' : 'string')
}
