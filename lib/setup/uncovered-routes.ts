import type { FastifyInstance, HTTPMethods } from 'fastify'
import { isLevelEnabled, isRealLogger, warnOfSetUp } from '../util/logger'

const MAX_NAMED_ROUTES = 5

// `printRoutes` is the only public API that lists routes that were declared earlier. It prints a tree.
// Each node is a piece of a path and its methods, followed by one line for each name in `includeMeta`.
const NODE = /^((?:[│ ] {3})*)[├└]── (?:\(empty root node\)|(.*?))(?: \([A-Z, -]+\).*)?$/
const INDENT_WIDTH = 4
const DEFAULT_HANDLER = '"defaultErrorHandler()"'

// @fastify/cors must be registered early, and its only route throws no error.
// Under a prefix, that route is `OPTIONS /api*`.
const CORS_PREFLIGHT = /^OPTIONS (.*[^/])?\*$/

// The key is `initialConfig`, which all scopes of an app share. Two apps may share one HTTP server.
const checkedApps = new WeakSet<object>()

/**
 * Fastify fixes a route's error handler when the route is declared. So a route from before the plugin is not covered.
 */
export function warnOfUncoveredRoutes (app: FastifyInstance, hookName: string): void {
  if (checkedApps.has(app.initialConfig) || (isRealLogger(app.log) && !isLevelEnabled(app.log, 'warn'))) return
  // With a method, `printRoutes` takes linear time. Without one it builds a second router.
  if (methodsOf(app).every((method) => app.printRoutes({ method }) === '(empty tree)')) return
  checkedApps.add(app.initialConfig)

  // Routes that follow a `register` without `await` already exist, but get the plugin's handler later.
  // So the check waits for `onReady`.
  app.addHook('onReady', async () => {
    const routes = findUncoveredRoutes(app, hookName)
    if (routes.length === 0) return
    const more = routes.length > MAX_NAMED_ROUTES ? ` and ${routes.length - MAX_NAMED_ROUTES} more` : ''
    warnOfSetUp(
      app.log,
      `${routes.slice(0, MAX_NAMED_ROUTES).join(', ')}${more} came before the plugin, ` +
      "so Fastify's own handler answers their errors and sends their messages. Register the plugin before the routes."
    )
  })
}

function findUncoveredRoutes (app: FastifyInstance, hookName: string): string[] {
  // A hook applies to every route of its scope, also to earlier ones.
  // So the plugin's hook shows which routes are in its scope.
  const isRoot = !('register' in Object.getPrototypeOf(app))
  const isUncovered = ({ members }: PrintedRoute): boolean =>
    members.includes(DEFAULT_HANDLER) && (isRoot || members.includes(`"${hookName}()"`))

  const includeMeta = isRoot ? ['errorHandler'] : ['errorHandler', 'onError']
  return methodsOf(app).flatMap((method) => {
    const tree = app.printRoutes({ method, includeMeta })
    if (!tree.includes(DEFAULT_HANDLER)) return []
    return parseTree(tree).filter(isUncovered).map(({ path }) => `${method} ${path}`)
  }).filter((route) => !CORS_PREFLIGHT.test(route))
}

interface PrintedRoute {
  path: string
  members: string
}

function parseTree (tree: string): PrintedRoute[] {
  const routes: PrintedRoute[] = []
  const pieces: string[] = []
  for (const line of tree.split('\n')) {
    const node = NODE.exec(line)
    if (node !== null) {
      pieces.splice(node[1]!.length / INDENT_WIDTH, Infinity, node[2] ?? '')
      routes.push({ path: pieces.join(''), members: '' })
    } else if (routes.length > 0) {
      routes.at(-1)!.members += line
    }
  }
  return routes
}

// A response to HEAD has no body that could leak, and Fastify adds such a route for each GET route.
function methodsOf (app: FastifyInstance): HTTPMethods[] {
  return app.supportedMethods.filter((method) => method !== 'HEAD') as HTTPMethods[]
}
