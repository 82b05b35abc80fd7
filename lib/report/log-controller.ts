import type { FastifyBaseLogger, FastifyInstance, FastifyRequest } from 'fastify'
import { cached } from '../util/cache'
import { findSymbol } from '../util/record'
import { read } from '../util/safe-read'
import { tryOr } from '../util/try-or'
import { serializersOf } from './err-serializer'

type ErrorLog = (error: unknown, request: FastifyRequest, reply: object) => unknown

interface LogController {
  disableRequestLogging?: unknown
  isLogDisabled?: (request: FastifyRequest) => unknown
  defaultErrorLog?: ErrorLog
  incomingRequest?: (request: FastifyRequest, ...rest: unknown[]) => unknown
}

const controllersByApp = new WeakMap<object, LogController>()
const errorLogsByController = new WeakMap<LogController, ErrorLog | undefined>()
const guarded = new WeakSet<object>()

/** False if the app has turned off request logging, for this request or for all. */
export function logsRequests (app: FastifyInstance, request?: FastifyRequest): boolean {
  const controller = findLogController(app)
  // This is the deprecated option of `Fastify()`.
  const disabled: unknown = app.initialConfig.disableRequestLogging
  if (disabled === true) return false
  if (request === undefined) return controller.disableRequestLogging !== true
  // If the app's function throws, an extra line does less harm than a lost one.
  return !tryOr(() => typeof disabled === 'function' ? disabled(request) : controller.isLogDisabled?.(request), false)
}

/** The app's own `defaultErrorLog`, if it has replaced that method in a subclass or on the controller itself. */
export function ownErrorLogOf (app: FastifyInstance): ErrorLog | undefined {
  const controller = findLogController(app)
  return cached(errorLogsByController, controller, () => {
    const owners = prototypeChainOf(controller).filter((link) => Object.hasOwn(link, 'defaultErrorLog'))
    return owners.length > 1 ? (...args) => controller.defaultErrorLog!(...args) : undefined
  })
}

/**
 * Because `serverOptions` sets `frameworkErrors`, Fastify logs "incoming request" for a bad URL too. Such a request has
 * no `params`, `query` or decorators, so the app's logging code may throw on it, and that would end the process.
 */
export function guardIncomingRequestLog (app: FastifyInstance): void {
  const controller = findLogController(app)
  const { incomingRequest } = controller
  if (incomingRequest === undefined) return guardRequestSerializer(app.log)
  if (guarded.has(controller)) return
  guarded.add(controller)
  // Unlike an assignment, `Reflect.set` does not throw if the controller is frozen.
  Reflect.set(controller, 'incomingRequest', function (this: unknown, request: FastifyRequest, ...rest: unknown[]) {
    if (request.params !== null) return incomingRequest.call(this, request, ...rest)
    // The promise catches an exception as well as the rejection of an async method.
    return new Promise((resolve) => resolve(incomingRequest.call(this, request, ...rest))).catch(() => {})
  })
}

/** Older versions of Fastify have no `LogController`. There the app's code in that line is the `req` serializer. */
function guardRequestSerializer (log: FastifyBaseLogger): void {
  const serializers = serializersOf(log)
  const serialize = serializers?.req
  if (serializers === undefined || serialize === undefined || guarded.has(serializers)) return
  guarded.add(serializers)
  Reflect.set(serializers, 'req', (request: unknown) =>
    read(request, 'params') === null ? tryOr(() => serialize(request), undefined) : serialize(request))
}

/** Fastify keeps it under a private symbol. The result is an empty object if there is none, as in older versions. */
function findLogController (app: FastifyInstance): LogController {
  // All scopes of an app inherit from its root, and share one `initialConfig`.
  return cached(controllersByApp, app.initialConfig, () => {
    const root = prototypeChainOf(app).find((scope) => Object.hasOwn(scope, 'initialConfig'))!
    const key = findSymbol(root, 'fastify.logController')
    return key === undefined ? {} : Reflect.get(app, key)
  })
}

function prototypeChainOf (object: object | null): object[] {
  return object === null ? [] : [object, ...prototypeChainOf(Object.getPrototypeOf(object))]
}
