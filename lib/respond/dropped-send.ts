import type { FastifyReply } from 'fastify'
import { timeoutErrorOf } from './handler-timeout'

interface Callbacks {
  onWait: () => void
  /** Whether `reply.sent` must be true although the response has not ended. */
  pretendsToBeSent: () => boolean
}

/**
 * After a dropped `reply.send`, makes `await reply` and `return reply` settle at once.
 * They normally wait for the end of the response. In an `onSend` hook that would hang, because the response is
 * waiting for the hook.
 */
export function skipWaitForResponse (reply: FastifyReply, { onWait, pretendsToBeSent }: Callbacks): void {
  reply.then = (resolve, reject) => {
    // After a timeout, Fastify abandons the hooks of a reply that is sent. Its own `send` throws at this point.
    const timeout = timeoutErrorOf(reply.request)
    if (timeout !== undefined) return reject?.(timeout as Error)

    onWait()
    // The caller may be a `preHandler` that refuses the request. Fastify skips the handler only if `sent` is true.
    const get = (): boolean => pretendsToBeSent() || Reflect.get(Object.getPrototypeOf(reply), 'sent', reply)
    Object.defineProperty(reply, 'sent', { get, configurable: true })
    resolve()
  }
}

export function restoreWaitForResponse (reply: FastifyReply): void {
  if (Object.hasOwn(reply, 'then')) Reflect.deleteProperty(reply, 'then')
}
