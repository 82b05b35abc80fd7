import { channel } from 'node:diagnostics_channel'
import type { FastifyReply } from 'fastify'
import { read } from '../util/safe-read'
import { tryOr } from '../util/try-or'

// While any of these has a subscriber, such as an APM agent, Fastify itself calls `reply.code()` for an error.
const TRACING_CHANNELS = ['start', 'end', 'asyncStart', 'asyncEnd', 'error']
  .map((event) => channel(`tracing:fastify.request.handler:${event}`))

const appSetStatusByReply = new WeakMap<FastifyReply, boolean>()

/**
 * Records that Fastify, and not the app, set the status for the first error.
 * An error handler may throw another error later.
 */
export function noteStatusOfFirstError (reply: FastifyReply, error: unknown): void {
  if (!isSetByFastify(reply, error)) return
  appSetStatusByReply.set(reply, false)
  const { code } = reply
  reply.code = reply.status = (status) => {
    appSetStatusByReply.set(reply, true)
    return code.call(reply, status)
  }
}

/** The status that the app gave `reply.code()`. */
export function statusSetByApp (reply: FastifyReply, error: unknown): number | undefined {
  if (reply.statusCode < 400) return undefined
  const isSetByApp = appSetStatusByReply.get(reply) ?? !isSetByFastify(reply, error)
  return isSetByApp ? reply.statusCode : undefined
}

function isSetByFastify (reply: FastifyReply, error: unknown): boolean {
  if (reply.statusCode < 400 || !TRACING_CHANNELS.some(({ hasSubscribers }) => hasSubscribers)) return false
  // Unlike the plugin, Fastify also accepts '401' and 401.5.
  const statuses = ['statusCode', 'status'].map((name) => tryOr(() => Number(read(error, name)), NaN))
  return reply.statusCode === (statuses.find((status) => status >= 400 && status <= 599) ?? 500)
}
