import type { FastifyInstance, FastifyRequest } from 'fastify'

// No public API shows a plugin the app's `logController`. This file reads it from a private symbol, and is the only
// one that does so. If the symbol is not found, the plugin behaves as if the app had no `logController`.

interface LogController {
  disableRequestLogging?: unknown
  isLogDisabled?: (request: FastifyRequest) => unknown
}

// All scopes of an app share one `initialConfig`.
const controllers = new WeakMap<object, LogController>()

/** False if the app has turned off request logging, for this request or for all. */
export function logsRequests (app: FastifyInstance, request?: FastifyRequest): boolean {
  const controller = logControllerOf(app)
  // This is the deprecated option of `Fastify()`.
  const disabled: unknown = app.initialConfig.disableRequestLogging
  if (disabled === true) return false
  if (request === undefined) return controller.disableRequestLogging !== true
  try {
    return !(typeof disabled === 'function' ? disabled(request) : controller.isLogDisabled?.(request))
  } catch {
    // The app's function threw. An extra line does less harm than a lost one.
    return true
  }
}

/** Whether the app has replaced `defaultErrorLog`, in a subclass or on the controller itself. */
export function hasOwnDefaultErrorLog (app: FastifyInstance): boolean {
  return prototypeChainOf(logControllerOf(app)).filter((link) => Object.hasOwn(link, 'defaultErrorLog')).length > 1
}

function logControllerOf (app: FastifyInstance): LogController {
  let controller = controllers.get(app.initialConfig)
  if (controller === undefined) {
    const symbols = prototypeChainOf(app).flatMap(Object.getOwnPropertySymbols)
    const key = symbols.find(({ description }) => description === 'fastify.logController')
    controller = (key === undefined ? {} : Reflect.get(app, key)) as LogController
    controllers.set(app.initialConfig, controller)
  }
  return controller
}

function prototypeChainOf (object: object | null): object[] {
  return object === null ? [] : [object, ...prototypeChainOf(Object.getPrototypeOf(object))]
}
