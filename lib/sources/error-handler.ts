import type { FastifyInstance, FastifyReply } from 'fastify'
import { type Settings, settingsOf } from '../options/settings'
import { addLastErrorHandler } from '../respond/private-symbols'
import { noteFirstError } from '../respond/reply-guard'
import { noteStatusOfFirstError } from '../respond/reply-status'
import { respond } from '../respond/respond'
import { isInstance } from '../util/safe-read'

class RethrownValue extends Error {}

export function setErrorHandler (app: FastifyInstance, settings: Settings): void {
  // A route that was declared before its own scope's registration has the handler of a parent's registration.
  app.setErrorHandler((error, _request, reply) => respond(reply, settingsOf(reply) ?? settings, unwrapRethrown(error)))
  const { errorHandler } = app

  // This runs before the app's own error handlers, which may replace the error before the plugin's handler sees it.
  app.addHook('onError', function beforeErrorHandlers (request, reply, thrown, done) {
    // Fastify fixes a route's error handlers when the route is declared, but a hook also applies to earlier routes.
    addLastErrorHandler(request, errorHandler)
    noteStatusOfFirstError(reply, thrown)
    noteFirstError(reply)
    wrapIfRethrown(reply, thrown)
    done()
  })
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
