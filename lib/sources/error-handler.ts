import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Settings } from '../options/settings'
import { noteFirstError } from '../respond/reply-guard'
import { noteStatusOfFirstError } from '../respond/reply-status'
import { respond } from '../respond/respond'
import { isInstance } from '../util/safe-read'

class RethrownValue extends Error {}

/**
 * `printRoutes` lists this hook on each route in the plugin's scope. The warning about uncovered routes looks for it.
 */
export const ERROR_HOOK_NAME: string = beforeErrorHandlers.name

export function setErrorHandler (app: FastifyInstance, settings: Settings): void {
  app.setErrorHandler((error, _request, reply) => respond(reply, settings, unwrapRethrown(error)))
  app.addHook('onError', beforeErrorHandlers)
}

/** Runs before the app's own error handlers, which may replace the error before the plugin's handler sees it. */
function beforeErrorHandlers (_request: FastifyRequest, reply: FastifyReply, thrown: unknown, done: () => void): void {
  noteStatusOfFirstError(reply, thrown)
  noteFirstError(reply)
  wrapIfRethrown(reply, thrown)
  done()
}

/**
 * If an error handler rethrows a value that is not an `Error`, Fastify treats it as a body and sends it with status
 * 200. So the value is wrapped in an `Error` between one error handler and the next.
 */
function wrapIfRethrown (reply: FastifyReply, thrown: unknown): void {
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

function unwrapRethrown (error: unknown): unknown {
  return isInstance(error, RethrownValue) ? (error as RethrownValue).cause : error
}
