import type { FastifyRequest } from 'fastify'
import { causesOf } from '../problem/causes'
import { read, readString } from '../util/safe-read'

const ABORT_CODES: ReadonlySet<unknown> = new Set([
  'ABORT_ERR', 'ERR_CANCELED', 'ECONNRESET', 'EPIPE', 'ERR_HTTP2_INVALID_STREAM',
  'ERR_STREAM_PREMATURE_CLOSE', 'ERR_STREAM_DESTROYED', 'ERR_STREAM_UNABLE_TO_PIPE'
])

const CLOSED_CALL_MESSAGE = /^(socket hang up|aborted)$/

/** Whether the error is only a result of the client's disconnecting. */
export function isClientAbort (request: FastifyRequest, error: unknown): boolean {
  // On HTTP/2, a stream that has this very error was closed by a failed `pipeline`, and not by the client.
  return hasClientLeft(request) && read(read(request.raw, 'stream'), 'errored') !== error &&
    isAbortError(request, error)
}

/** A connection that was closed after the whole response does not count. */
function hasClientLeft ({ raw }: FastifyRequest): boolean {
  if (raw.socket?.destroyed !== true) return false
  // On HTTP/1, `aborted` misses a request whose body was read. But Node keeps an unfinished response on its socket.
  return raw.aborted || read(read(raw.socket, '_httpMessage'), 'req') === raw
}

/** Whether the error only says that the request was aborted, or that one of its streams was closed. */
export function isAbortError (request: FastifyRequest, error: unknown): boolean {
  // node:http also raises these errors if the app cancels its own call. If a library has wrapped one, a service died.
  if (isClosedCall(error) && CLOSED_CALL_MESSAGE.test(`${readString(error, 'message')}`)) return true
  const chain = [error, ...causesOf(error)]
  return chain.some((link) => read(link, 'name') === 'AbortError' || ABORT_CODES.has(read(link, 'code'))) &&
    !chain.some((link) => isFromOtherConnection(request, link))
}

/** For example, the database has reset its own connection after the client left. */
function isFromOtherConnection ({ raw }: FastifyRequest, error: unknown): boolean {
  if (error === raw.socket?.errored) return false
  return read(error, 'syscall') !== undefined || (isClosedCall(error) && error !== raw.errored)
}

/** node:http's errors without a `syscall`: "socket hang up", and "aborted" for a message that was cut short. */
function isClosedCall (error: unknown): boolean {
  return read(error, 'code') === 'ECONNRESET' && read(error, 'syscall') === undefined &&
    read(error, 'cause') === undefined
}
