import type { FastifyReply, FastifyRequest } from 'fastify'
import { fromStatus } from '../normalize/foreign'
import { settingsOf } from '../options/settings'
import { PROBLEM_JSON_UTF8 } from '../problem/constants'
import type { Problem } from '../problem/problem'
import { errorWithoutStack } from '../problem/stack'
import { defaultMessageOf } from '../problem/status'
import { createWarn } from '../report/log'
import type { Answer } from '../report/occurrence'
import { responseEntryFor } from '../report/route-responses'
import { isBufferedBody } from '../respond/connection'
import { CACHE_AND_REDIRECT_HEADERS } from '../respond/headers'
import { prepareAndReport } from '../respond/prepare-response'
import { hasProblem } from '../respond/reply-guard'
import { A_STRING, listOf } from '../util/check'
import { isJsonType, mediaTypeOf } from '../util/media-type'
import { isRecord, parseJson } from '../util/record'
import { read } from '../util/safe-read'
import { NO_ROUTE } from './not-found'
import { isErrorOfOtherProtocol } from './other-protocols'

// Registrations in a parent and a child each add the hook, but a reply must be rewritten only once.
const rewritten = new WeakSet<FastifyReply>()

/** An `onSend` hook that turns an error reply that was sent, not thrown, into a problem. */
export function rewriteReply (
  request: FastifyRequest,
  reply: FastifyReply,
  payload: unknown,
  done: (error: null, payload?: unknown) => void
): void {
  if (reply.statusCode < 400 || !isRewritable(reply, payload)) return done(null)

  const status = reply.statusCode
  const mediaType = mediaTypeOf(reply.getHeader('content-type'))
  const text = String(payload ?? '')
  const body = isJsonType(mediaType) ? parseJson(text) : undefined
  const members = isRecord(body) ? body : undefined
  if (typeof members?.type === 'string' && typeof members.title === 'string' && members.status === status) {
    reply.type(PROBLEM_JSON_UTF8)
    return done(null)
  }
  if (isErrorOfOtherProtocol(status, mediaType, body)) return done(null)
  if (mediaType.startsWith('application/problem+') || isDocumented(responseEntryFor(request, status), mediaType)) {
    return done(null)
  }

  // The original body goes to the log, because the problem keeps only its message and code.
  const error = errorWithoutStack(text === '' ? defaultMessageOf(status) : text)
  // The name lets `extend` distinguish this `body` from the `body` of a thrown error, which may come from another
  // server.
  Object.defineProperties(error, { name: { value: 'RewrittenReply' }, body: { value: members } })
  const answer = { request, reply, settings: settingsOf(reply)!, error, warn: createWarn(request) }
  const problem = problemOfReply(answer, mediaType === 'text/plain' ? text : messageIn(members), members?.code)
  rewritten.add(reply)
  done(null, prepareAndReport({ ...answer, problem }))
}

function problemOfReply (
  { reply, settings, warn }: Omit<Answer, 'problem'>,
  message: string | undefined,
  code: unknown
): Problem {
  const { request, statusCode } = reply
  // Fastify's own text quotes the query string.
  if (statusCode === 404 && message === `Route ${request.method}:${request.url} not found`) return NO_ROUTE

  const headers = Object.entries(reply.getHeaders()).filter(([name]) => CACHE_AND_REDIRECT_HEADERS.test(name))
  const text = { message: reply.hasHeader('content-encoding') ? undefined : message, code }
  // The app has sent this text to its client itself, so a 4xx marks it as public.
  const error = { ...text, statusCode, headers: Object.fromEntries(headers), expose: statusCode < 500 }
  return fromStatus(error, statusCode, { settings, warn })
}

function messageIn (members: Record<string, unknown> | undefined): string | undefined {
  // NestJS sends a list of messages.
  const { detail, message, error } = members ?? {}
  const joined = listOf(A_STRING[0])(message) ? (message as string[]).join(', ') || undefined : message
  return [detail, joined, error].find((member) => typeof member === 'string')
}

function isRewritable (reply: FastifyReply, payload: unknown): boolean {
  return isBufferedBody(payload) &&
    !hasProblem(reply) && !rewritten.has(reply) &&
    settingsOf(reply)?.rewriteReplies === true &&
    reply.request.routeOptions.config.rewriteReplies !== false
}

function isDocumented (entry: unknown, mediaType: string): boolean {
  if (entry === undefined) return false
  const content = read(entry, 'content')
  if (content !== undefined) return (read(content, mediaType) ?? read(content, '*/*')) !== undefined
  // Fastify does not apply the schema to text or to an empty body, so a schema for an object does not describe those.
  return isJsonType(mediaType) || read(entry, 'type') === (mediaType === '' ? 'null' : 'string')
}
