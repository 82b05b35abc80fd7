import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { cached } from '../util/cache'
import { findSymbol } from '../util/record'

// Fastify keeps a route's context, and a reply's next error handler and trailers, under private symbols. It has no
// public API for them. If a symbol is not found, the function that needs it does nothing.

type Symbols = Partial<Record<'context' | 'nextErrorHandler' | 'trailers', symbol | undefined>>
type Members = Record<symbol, unknown>

/** One link in a chain of error handlers. Its prototype is the next link. The last is Fastify's own handler. */
interface Link {
  func: unknown
}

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

/** Puts `func` in front of Fastify's default handler, unless the request's route has it already. */
export function addLastErrorHandler (request: FastifyRequest, func: unknown): void {
  const key = symbolsOf(request.server).context ??= findSymbol(request, 'fastify.context')
  const context = key && (request as object as Members)[key] as { errorHandler?: Link } | undefined
  const links: Link[] = []
  for (let link = context?.errorHandler; link?.func !== undefined; link = Object.getPrototypeOf(link)) {
    if (link.func === func) return
    links.push(link)
  }
  const last = links.pop()
  if (last === undefined) return
  // The chain is built anew, because other routes share its links, and all apps in the process share the last one.
  context!.errorHandler = [...links, { func }]
    .reduceRight((next, link) => Object.assign(Object.create(next), { func: link.func }), last)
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
