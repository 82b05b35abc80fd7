import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Settings } from '../respond/answer'
import { noteFirstError } from '../respond/reply-guard'
import { noteStatusOfFirstError } from '../respond/reply-status'
import { respond } from '../respond/respond'
import { unwrapRethrown, wrapIfRethrown } from './rethrown'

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
