import type { FastifyReply, FastifyRequest } from 'fastify'
import { causesOf } from '../problem/causes'
import { read, readString } from '../util/safe-read'
import { logError } from './log'

const CUT_SHORT = 'The response failed after it had begun'

const ABORT_CODES: ReadonlySet<unknown> = new Set([
  'ABORT_ERR', 'ERR_CANCELED', 'ECONNRESET', 'EPIPE', 'ERR_HTTP2_INVALID_STREAM',
  'ERR_STREAM_PREMATURE_CLOSE', 'ERR_STREAM_DESTROYED', 'ERR_STREAM_UNABLE_TO_PIPE'
])

/** Whether the error only says that the client has gone. Any other error still counts as a crash. */
export function isClientAbort ({ raw, request }: FastifyReply, error: unknown): boolean {
  // A failed pipeline destroys the response with its own error.
  if (!request.raw.socket?.destroyed || raw.errored === error) return false
  return [error, ...causesOf(error)].some((link) =>
    readString(link, 'name') === 'AbortError' || ABORT_CODES.has(read(link, 'code')))
}

/** Once the head is out, only a broken connection tells the client that the body is not whole. */
export function cutConnection ({ raw, request }: FastifyReply, error: unknown): void {
  logError(request, 'error', CUT_SHORT, error)
  raw.destroy(new Error(CUT_SHORT))
}

/**
 * An `onSend` hook for HTTP/2 servers. When a stream fails midway, Fastify destroys the response without an error,
 * and HTTP/2 then ends it with NO_ERROR: the client would take half a body for the whole.
 */
export function resetHttp2StreamOnFailure (
  request: FastifyRequest,
  { raw }: FastifyReply,
  payload: unknown,
  done: () => void
): void {
  if (request.raw.httpVersionMajor === 2 && !isBufferedBody(payload)) {
    const { destroy } = raw
    raw.destroy = (error) => destroy.call(raw, error ?? new Error(CUT_SHORT))
  }
  done()
}

/** True for a string or a buffer, false for a stream or a `Response`. */
export function isBufferedBody (payload: unknown): boolean {
  return typeof payload !== 'object' || payload === null || Buffer.isBuffer(payload)
}
