import type { FastifyReply, FastifyRequest } from 'fastify'
import { isInstance } from '../util/safe-read'

const thrownValues = new WeakMap<object, unknown>()

/**
 * An `onError` hook. When an error handler rethrows a value that is no `Error`, Fastify takes it for a payload
 * and sends it whole, mostly with status 200. In an `Error` it goes on to the next handler.
 */
export function wrapIfRethrown (
  _request: FastifyRequest,
  reply: FastifyReply,
  thrown: unknown,
  done: () => void
): void {
  if (!isInstance(thrown, Error)) {
    const { send, statusCode } = reply
    reply.send = (payload?: unknown) => {
      // A handler that has set a status means to send the value.
      if (!Object.is(payload, thrown) || reply.statusCode !== statusCode) return send.call(reply, payload)
      const wrapper = new Error('An error handler rethrew a value that is not an Error', { cause: thrown })
      thrownValues.set(wrapper, thrown)
      return send.call(reply, wrapper)
    }
  }
  done()
}

export function unwrapRethrown (error: unknown): unknown {
  return thrownValues.has(error as object) ? thrownValues.get(error as object) : error
}
