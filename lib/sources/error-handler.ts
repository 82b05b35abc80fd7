import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Settings } from '../respond/occurrence'
import { guardOf, hasProblem, unwrapRethrown } from '../respond/reply-guard'
import { noteStatusOfFirstError } from '../respond/reply-status'
import { respond } from '../respond/respond'
import { isInstance } from '../util/safe-read'
import { warnOfUncoveredRoutes } from './uncovered-routes'

export function setErrorHandler (app: FastifyInstance, settings: Settings): void {
  app.setErrorHandler((error, _request, reply) => respond(reply, settings, unwrapRethrown(reply, error)))
  app.addHook('onError', beforeErrorHandlers)
  warnOfUncoveredRoutes(app, beforeErrorHandlers.name)
}

/** The app's own error handlers run before the plugin's, and hide what was thrown first. */
function beforeErrorHandlers (_request: FastifyRequest, reply: FastifyReply, thrown: unknown, done: () => void): void {
  noteStatusOfFirstError(reply, thrown)
  // If the reply has a problem, the hooks have failed on a 404. As in Fastify, that is an error like any other.
  if (hasProblem(reply) || !isInstance(thrown, Error)) guardOf(reply).enterErrorHandlers(thrown)
  done()
}
