import type { FastifyReply, FastifyRequest } from 'fastify'
import { isClientAbort } from '../report/client-abort'
import { logClientAbort, logLateFailure } from '../report/log'
import { read } from '../util/safe-read'

const CUT_SHORT = 'The response failed after it had begun'

const SECOND_HEAD_CODES: ReadonlySet<unknown> = new Set(['ERR_HTTP_HEADERS_SENT', 'ERR_HTTP2_HEADERS_SENT'])
const GRACE_MS = 1000

/**
 * If the client has disconnected or the headers have been sent, logs the error, ends the connection and returns true.
 */
export function endIfUnanswerable (reply: FastifyReply, error: unknown): boolean {
  const { request, raw } = reply
  // If `raw.errored` is this error, a failed `pipeline` closed the connection, and not the client.
  // That is logged as a crash.
  if (isClientAbort(request, error) && raw.errored !== error) {
    logClientAbort(request, error)
    return true
  }
  if (raw.headersSent) cutConnection(reply, error)
  return raw.headersSent
}

/**
 * If `reply.send` was called again after the headers were sent, logs the error and returns true.
 * The first response may still complete, so the connection is destroyed only if that response stalls.
 */
export function letFirstResponseFinish ({ raw, request }: FastifyReply, error: unknown): boolean {
  if (!raw.headersSent || raw.writableEnded || !SECOND_HEAD_CODES.has(read(error, 'code'))) return false
  logLateFailure(request, 'A second reply was sent while the first was on its way', error)
  const timer = setTimeout(() => raw.writableEnded || raw.destroy(new Error(CUT_SHORT)), GRACE_MS).unref()
  const { write } = raw
  raw.write = (...args: unknown[]) => {
    timer.refresh()
    return Reflect.apply(write, raw, args)
  }
  return true
}

/** Gives the `onSend` hooks one more second. Calls back only if the response is still open then. */
export function afterGracePeriod ({ raw }: FastifyReply, callback: () => void): void {
  const timer = setTimeout(() => raw.writableEnded || callback(), GRACE_MS)
  raw.once('close', () => clearTimeout(timer))
}

/** After the headers have been sent, only a broken connection tells the client that the body is incomplete. */
export function cutConnection ({ raw, request }: FastifyReply, error: unknown): void {
  const message = raw.writableEnded ? 'A failure came after the response was complete' : CUT_SHORT
  logLateFailure(request, message, error)
  // A response that has ended is complete, and its last bytes may not have been transmitted yet.
  if (!raw.writableEnded) raw.destroy(new Error(CUT_SHORT))
}

/**
 * Ignores all later writes to the response.
 * Node throws on a second `writeHead`, and if a hook calls `done` from a timer, nothing catches that exception.
 */
export function discardLaterWrites ({ raw }: FastifyReply): void {
  const discard = (...args: unknown[]): typeof raw => {
    // As in Node, the callback of a failed write gets an error.
    const callback = args.at(-1)
    if (typeof callback === 'function') process.nextTick(callback, new Error('The response has already ended'))
    return raw
  }
  const write = (...args: unknown[]): boolean => {
    discard(...args)
    return false
  }
  Object.assign(raw, { writeHead: discard, setHeader: discard, write, end: discard, destroy: discard })
}

/** When two sends are in the `onSend` hooks, keeps the one that ends first and ignores the other. */
export function discardWritesAfterEnd (reply: FastifyReply): void {
  const { raw } = reply
  const { end } = raw
  raw.end = (...args: unknown[]) => {
    Reflect.apply(end, raw, args)
    discardLaterWrites(reply)
    return raw
  }
}

/**
 * An `onSend` hook for HTTP/2 servers. When a stream fails midway, Fastify destroys the response without an error, and
 * HTTP/2 then ends it with NO_ERROR. The client would treat the partial body as complete.
 */
export function resetHttp2StreamOnFailure (
  request: FastifyRequest,
  reply: FastifyReply,
  payload: unknown,
  done: () => void
): void {
  if (request.raw.httpVersionMajor === 2 && !isBufferedBody(payload)) {
    const { raw } = reply
    const { destroy } = raw
    // If another response was sent in place of the stream, that response is complete and must still arrive.
    raw.destroy = (error) => raw.writableEnded ? raw : destroy.call(raw, error ?? new Error(CUT_SHORT))
  }
  done()
}

/** True for a string or a buffer, false for a stream or a `Response`. */
export function isBufferedBody (payload: unknown): boolean {
  return typeof payload !== 'object' || payload === null || Buffer.isBuffer(payload)
}
