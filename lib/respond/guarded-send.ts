import type { FastifyBaseLogger, FastifyReply } from 'fastify'
import { createWarn } from './log'

const kOnFailure = Symbol('fastify-problem-json.onFailure')

type GuardedReply = FastifyReply & { [kOnFailure]?: (failure: unknown) => void }

const asIs = (body: string): string => body
const ignore = (): void => {}

/**
 * Sends a body through the route's `onSend` hooks, and calls `onFailure` if they fail.
 *
 * Fastify never runs an error handler twice, and warns about a second one in the same scope. It gives such a failure
 * to its own handler, which copies the error's headers, logs it, and passes it to `reply.send` to be sent.
 * So this one reply gets a `headers` and a `log` that skip those steps, and a `send` that takes the failure back.
 */
export function guardedSend (reply: GuardedReply, body: string, onFailure: (failure: unknown) => void): void {
  const { headers, log, send, raw, statusCode } = reply
  const contentType = reply.getHeader('content-type')

  // Fastify removes the content type before it calls an error handler, and puts it on the raw response to write.
  const isPastHooks = (): boolean =>
    !reply.hasHeader('content-type') || raw.hasHeader('content-type') || raw.headersSent

  reply[kOnFailure] = onFailure
  reply.headers = (values) => isPastHooks() ? reply : headers.call(reply, values)
  reply.log = new Proxy(log, {
    get: (_, key: keyof FastifyBaseLogger) =>
      (key === 'error' || key === 'info') && !reply.sent && isPastHooks() ? ignore : log[key]
  })
  reply.send = (payload?: unknown) => {
    if (reply.sent) return send.call(reply, payload)
    // A handler that goes on may have set another status, and the document names this one.
    reply.code(statusCode)
    // An error handler of the app's may have set a type of its own.
    const hasOurType = reply.getHeader('content-type') === contentType
    // An async handler that has not returned its reply ends in an empty send.
    if (hasOurType && payload === undefined) return reply
    if (hasOurType && !isPastHooks()) {
      createWarn(reply.request)('A second reply was dropped, since a problem is on its way', payload)
    } else {
      onFailure(payload)
    }
    return reply
  }

  send.call(reply.serializer(asIs), body)
  if (reply.sent) reply.log = log
}

/** Defined once a problem is on its way. An error handler that runs after that has a failed send before it. */
export function failureHandlerOf (reply: GuardedReply): ((failure: unknown) => void) | undefined {
  return reply[kOnFailure]
}
