import type { FastifyReply } from 'fastify'
import { isInstance } from '../util/safe-read'

class RethrownValue extends Error {}

/**
 * If an error handler rethrows a value that is not an `Error`, Fastify treats it as a body and sends it with status
 * 200. So the value is wrapped in an `Error` between one error handler and the next.
 */
export function wrapIfRethrown (reply: FastifyReply, thrown: unknown): void {
  if (isInstance(thrown, Error)) return
  const { send, statusCode } = reply
  reply.send = (payload?: unknown) => {
    // If the error handler has set a status, it is sending the value on purpose.
    const isRethrown = Object.is(payload, thrown) && reply.statusCode === statusCode
    if (!isRethrown) return send.call(reply, payload)
    const wrapper = new RethrownValue('An error handler rethrew a value that is not an Error', { cause: thrown })
    return send.call(reply, wrapper)
  }
}

export function unwrapRethrown (error: unknown): unknown {
  return isInstance(error, RethrownValue) ? (error as RethrownValue).cause : error
}
