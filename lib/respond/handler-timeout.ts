import type { FastifyReply, FastifyRequest } from 'fastify'
import { isHandlerTimeout } from '../libraries/marks'
import { afterGracePeriod } from './connection'

/** The error with which `handlerTimeout` has aborted the request, if it has. */
export function timeoutErrorOf (request: FastifyRequest): unknown {
  const reason: unknown = signalOf(request)?.reason
  return isHandlerTimeout(reason) ? reason : undefined
}

/**
 * Lets a problem that is in the `onSend` hooks finish when `handlerTimeout` fires.
 * Fastify would abandon the hooks, and give its timeout error to an error handler above the plugin's.
 */
export function outlastHandlerTimeout (reply: FastifyReply, onHooksStalled: (error: unknown) => void): void {
  const { request } = reply
  signalOf(request)?.addEventListener?.('abort', () => {
    const error = timeoutErrorOf(request)
    if (error === undefined) return
    // Fastify does not send its timeout error if `reply.sent` is true after the signal's listeners have run.
    Object.defineProperty(reply, 'sent', { value: true, configurable: true })
    process.nextTick(() => Reflect.deleteProperty(reply, 'sent'))

    // Fastify would run the hooks again from the start, so the running hooks get some more time here too.
    afterGracePeriod(reply, () => onHooksStalled(error))
  })
}

// On a route without a timeout, reading `request.signal` creates a signal, which aborts as soon as the request closes.
function signalOf (request: FastifyRequest): AbortSignal | undefined {
  // After `callNotFound()` the request no longer shows the options of its route.
  const mayTimeOut = request.is404 || request.routeOptions.handlerTimeout > 0
  return mayTimeOut ? request.signal : undefined
}
