import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Settings } from '../respond/answer'
import { giveWayToErrorHandlers } from '../respond/reply-guard'
import { noteStatusOfFirstError } from '../respond/reply-status'
import { respond } from '../respond/respond'
import { unwrapRethrown, wrapIfRethrown } from './rethrown'

/** By this hook, `printRoutes` shows which routes lie in the plugin's scope. */
export const ERROR_HOOK_NAME: string = beforeErrorHandlers.name

export function setErrorHandler (app: FastifyInstance, settings: Settings): void {
  app.setErrorHandler((error, _request, reply) => respond(reply, settings, unwrapRethrown(error)))
  app.addHook('onError', beforeErrorHandlers)
}

/** The app's own error handlers run before the plugin's, and hide what was thrown first. */
function beforeErrorHandlers (_request: FastifyRequest, reply: FastifyReply, thrown: unknown, done: () => void): void {
  noteStatusOfFirstError(reply, thrown)
  giveWayToErrorHandlers(reply)
  wrapIfRethrown(reply, thrown)
  done()
}
