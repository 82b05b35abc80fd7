import type { FastifyReply } from 'fastify'
import { isInstance } from '../util/safe-read'

class RethrownValue extends Error {}

/**
 * Fastify takes a rethrown value that is no `Error` for a payload, and would send it whole with status 200.
 * So it is wrapped on its way from one error handler to the next.
 */
export function wrapIfRethrown (reply: FastifyReply, thrown: unknown): void {
  if (isInstance(thrown, Error)) return
  const { send, statusCode } = reply
  reply.send = (payload?: unknown) => {
    // An error handler that has set a status means to send the value.
    const isRethrown = Object.is(payload, thrown) && reply.statusCode === statusCode
    if (!isRethrown) return send.call(reply, payload)
    const wrapper = new RethrownValue('An error handler rethrew a value that is not an Error', { cause: thrown })
    return send.call(reply, wrapper)
  }
}

export function unwrapRethrown (error: unknown): unknown {
  return isInstance(error, RethrownValue) ? (error as RethrownValue).cause : error
}
