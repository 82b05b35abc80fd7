import type { FastifyInstance, FastifyReply } from 'fastify'
import { cached } from './cache'

// Fastify has no public API for three things that the plugin needs. It keeps each of them under a private symbol, and
// this is the only file that uses those symbols. If one is not found, the function that needs it does nothing.

// The symbols are cached for each app, because a process may have two copies of Fastify.
// All scopes of an app share one `initialConfig`.
const symbolsByApp = new WeakMap<object, Map<string, symbol | undefined>>()

/** An empty object if the app has no `LogController`, as in older versions of Fastify. */
export function findLogController (app: FastifyInstance): object {
  // Only the root has the symbol as its own. Every other scope inherits from its parent.
  if (!Object.hasOwn(app, 'initialConfig')) return findLogController(Object.getPrototypeOf(app))
  const key = findSymbol('fastify.logController', app, app)
  return key === undefined ? {} : Reflect.get(app, key)
}

/** True from the moment when Fastify calls the first error handler for this reply. */
export function hasNextErrorHandler (reply: FastifyReply): boolean {
  return nextErrorHandlerKeyOf(reply) !== undefined
}

/**
 * Makes Fastify call `func` for the reply's next failure, in place of the parent's error handler.
 * Returns false, and changes nothing, if no error handler has run yet. Otherwise Fastify would skip the `onError`
 * hooks.
 */
export function setNextErrorHandler (reply: FastifyReply, func: (error: unknown) => void): boolean {
  const key = nextErrorHandlerKeyOf(reply)
  return key !== undefined && Reflect.set(reply, key, { func })
}

/** `reply.removeTrailer` needs the name of a trailer, and no method lists the names. */
export function removeTrailers (reply: FastifyReply): void {
  const key = findSymbol('fastify.reply.trailers', reply, reply.server)
  if (key !== undefined) Reflect.set(reply, key, null)
}

function nextErrorHandlerKeyOf (reply: FastifyReply): symbol | undefined {
  const key = findSymbol('fastify.reply.nextErrorHandler', reply, reply.server)
  return key !== undefined && key in reply ? key : undefined
}

function findSymbol (description: string, owner: object, { initialConfig }: FastifyInstance): symbol | undefined {
  const symbols = cached(symbolsByApp, initialConfig, () => new Map())
  const isWanted = (key: symbol): boolean => key.description === description
  return cached(symbols, description, () => Object.getOwnPropertySymbols(owner).find(isWanted))
}
