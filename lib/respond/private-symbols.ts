import type { FastifyInstance, FastifyReply } from 'fastify'
import { cached } from '../util/cache'
import { findSymbol } from '../util/record'

// Fastify keeps a reply's next error handler and its trailers under private symbols, and has no public API for them.
// If a symbol is not found, the function that needs it does nothing.

type Symbols = Partial<Record<'nextErrorHandler' | 'trailers', symbol | undefined>>
type Members = Record<symbol, unknown>

// The symbols are cached for each app, because a process may have two copies of Fastify.
// All scopes of an app share one `initialConfig`.
const symbolsByApp = new WeakMap<object, Symbols>()

/** True from the moment when Fastify calls the first error handler for this reply. */
export function hasNextErrorHandler (reply: FastifyReply): boolean {
  return nextErrorHandlerKeyOf(reply) !== undefined
}

/**
 * Makes Fastify call `func` for the reply's next failure, in place of the parent's error handler. Returns false, and
 * changes nothing, if no error handler has run yet. Otherwise Fastify would skip the `onError` hooks.
 */
export function setNextErrorHandler (reply: FastifyReply, func: (error: unknown) => void): boolean {
  const key = nextErrorHandlerKeyOf(reply)
  if (key !== undefined) (reply as object as Members)[key] = { func }
  return key !== undefined
}

/** `reply.removeTrailer` needs the name of a trailer, and no method lists the names. */
export function removeTrailers (reply: FastifyReply): void {
  const key = symbolsOf(reply.server).trailers ??= findSymbol(reply, 'fastify.reply.trailers')
  if (key !== undefined) (reply as object as Members)[key] = null
}

function nextErrorHandlerKeyOf (reply: FastifyReply): symbol | undefined {
  const key = symbolsOf(reply.server).nextErrorHandler ??= findSymbol(reply, 'fastify.reply.nextErrorHandler')
  return key !== undefined && key in reply ? key : undefined
}

function symbolsOf ({ initialConfig }: FastifyInstance): Symbols {
  return cached(symbolsByApp, initialConfig, () => ({}))
}
