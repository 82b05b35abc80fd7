import type { FastifyBaseLogger, FastifyReply } from 'fastify'
import { removeHeader } from './headers'
import { warnerFor } from './log'

const kOnFailure = Symbol('fastify-problem-json.onFailure')

type GuardedReply = FastifyReply & { [kOnFailure]?: (failure: unknown) => void }

const asIs = (body: string): string => body
const ignore = (): void => {}

/**
 * Sends a body through the route's `onSend` hooks, and calls `onFailure` if they fail.
 *
 * Fastify never runs an error handler twice, and warns about a second one in the same scope. It gives such a failure
 * to its own handler, which copies the error's headers, logs it, and passes it to `reply.send` to have its message sent.
 * So this one reply gets a `send` that takes the failure back, and a `log` that skips that line.
 */
export function guardedSend (reply: GuardedReply, body: string, onFailure: (failure: unknown) => void): void {
  const { send, log, raw } = reply
  const headers = reply.getHeaders()
  // Fastify adds cookies to the list in place.
  if (Array.isArray(headers['set-cookie'])) headers['set-cookie'] = [...headers['set-cookie']]

  // Fastify removes the content type before it calls an error handler, and puts it on the raw response to write.
  const hasOurType = (): boolean => reply.getHeader('content-type') === headers['content-type']
  const isInHooks = (): boolean => hasOurType() && !raw.headersSent && !raw.hasHeader('content-type')

  const takeBack = (failure: unknown): void => {
    if (!raw.headersSent) {
      for (const name in reply.getHeaders()) removeHeader(reply, name)
      reply.headers(headers)
    }
    onFailure(failure)
  }

  reply[kOnFailure] = takeBack
  reply.log = new Proxy(log, {
    get: (_, key: keyof FastifyBaseLogger) => (key === 'error' || key === 'info') && !reply.sent && !isInHooks() ? ignore : log[key]
  })
  reply.send = (payload?: unknown) => {
    if (reply.sent) return send.call(reply, payload)
    // An async handler that has not returned its reply ends in an empty send.
    if (payload === undefined && hasOurType()) return reply
    if (isInHooks()) warnerFor(reply.request)('A second reply was dropped, since a problem is on its way', payload)
    else takeBack(payload)
    return reply
  }

  send.call(reply.serializer(asIs), body)
  if (reply.sent) reply.log = log
}

/** Defined once a problem is on its way. An error handler that runs after that has a failed send before it. */
export function failureHandlerOf (reply: GuardedReply): ((failure: unknown) => void) | undefined {
  return reply[kOnFailure]
}
