import type { FastifyInstance, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify'
import { settingsOf } from '../options/settings'
import { Problem, sharedProblem } from '../problem/problem'
import { respond } from '../respond/respond'
import { read } from '../util/safe-read'

type Constraints = NonNullable<Parameters<FastifyInstance['findRoute']>[0]['constraints']>
type AfterCallback = (error: Error | null, done: (error: Error | null) => void) => void

// All requests share this problem, because scanners request many unknown paths. The path is sent as `instance`.
export const NO_ROUTE = sharedProblem(404, 'Route not found')

// The key is `initialConfig`, which all scopes of an app share. Two apps may share one HTTP server.
const prefixesWithHandler = new WeakMap<object, Set<string>>()

/** Fastify allows one not-found handler for each prefix, so registrations that share a prefix share the handler. */
export function setNotFoundHandler (app: FastifyInstance, warn: (message: string) => void): void {
  const prefixes = prefixesWithHandler.get(app.initialConfig) ?? new Set()
  const prefix = app.prefix.replace(/\/$/, '')
  const isShared = prefixes.has(prefix)
  // Under the prefix `/`, Fastify would replace the first handler, and run this scope's hooks for every unknown route.
  if (isShared && prefix === '') return
  const onRouterError = (error: unknown): void => {
    // Only the router knows which prefixes are the same, such as `/t/:a` and `/t/:b`. The first scope serves both.
    if (hasMessage(error, /already declared for route/)) return
    warn(`unknown routes under the prefix "${app.prefix}" are not covered: ${read(error, 'message')}. ` +
      'To cover them, register the plugin at the root, and pass notFound: false here.')
  }
  try {
    catchingRouterErrors(app, () => app.setNotFoundHandler(handleNotFound), onRouterError)
  } catch (cause) {
    if (!hasMessage(cause, /^Not found handler already set/)) throw cause
    if (isShared) return
    const message = 'this scope already has a not-found handler. Pass notFound: false to keep it.'
    throw new Error(`fastify-problem-json: ${message}`, { cause })
  }
  prefixesWithHandler.set(app.initialConfig, prefixes.add(prefix))
}

/**
 * In an `after` callback, Fastify gives the scope its not-found handler and then adds the route `<prefix>/*`.
 * The router throws if that route exists, or if the prefix cannot be extended, like `/:lang?`.
 * The scope still has its handler then, which `callNotFound()` needs.
 */
function catchingRouterErrors (app: FastifyInstance, setHandler: () => void, onError: (error: unknown) => void): void {
  const after = app.after as (this: FastifyInstance, callback: AfterCallback) => void
  const tolerantAfter = (callback: AfterCallback): void => after.call(app, (error, done) => {
    try {
      callback(error, () => {})
    } catch (failure) {
      onError(failure)
    }
    done(error)
  })
  Object.assign(app, { after: tolerantAfter })
  try {
    setHandler()
  } finally {
    Object.assign(app, { after })
  }
}

// Neither Fastify nor its router gives these errors a code.
function hasMessage (error: unknown, pattern: RegExp): boolean {
  return pattern.test(String(read(error, 'message')))
}

function handleNotFound (request: FastifyRequest, reply: FastifyReply): void {
  // After `callNotFound()` the reply still belongs to the scope of its route.
  const settings = settingsOf(reply) ?? settingsOf(request.server)!
  const allowed = settings.methodNotAllowed ? allowedMethods(request) : []
  const problem = allowed.length === 0
    ? NO_ROUTE
    : new Problem(405, `${request.method} is not allowed here`, { headers: { allow: allowed.join(', ') } })
  respond(reply, settings, problem)
}

/** Returns no methods if the answer is 404: no route has the path, or the request's route called `callNotFound()`. */
function allowedMethods ({ server, method: requested, url, headers }: FastifyRequest): string[] {
  const constraints = { host: headers.host ?? headers[':authority'], version: headers['accept-version'] } as Constraints
  const find = (method: string): ReturnType<FastifyInstance['findRoute']> | undefined => {
    const route = server.findRoute({ method: method as HTTPMethods, url, constraints })
    // For a parameter that is too long, the router returns something that looks like a route but has no `searchParams`.
    return route?.searchParams === undefined ? undefined : route
  }

  if (find(requested) !== undefined) return []
  // A wildcard matches any path, and a parameter may match nothing at all. Neither shows that this path exists.
  return server.supportedMethods.filter((method) => {
    const route = find(method)
    return route !== undefined && route.params['*'] === undefined && !Object.values(route.params).includes('')
  })
}
