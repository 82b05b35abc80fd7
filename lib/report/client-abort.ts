import type { FastifyRequest } from 'fastify'
import { causesOf } from '../problem/causes'
import { read } from '../util/safe-read'

const ABORT_CODES: ReadonlySet<unknown> = new Set([
  'ABORT_ERR', 'ERR_CANCELED', 'ECONNRESET', 'EPIPE', 'ERR_HTTP2_INVALID_STREAM',
  'ERR_STREAM_PREMATURE_CLOSE', 'ERR_STREAM_DESTROYED', 'ERR_STREAM_UNABLE_TO_PIPE'
])

/** Whether the error only comes of the client's having gone. */
export function isClientAbort (request: FastifyRequest, error: unknown): boolean {
  return request.raw.socket?.destroyed === true && isAbortError(error)
}

/** Whether the error only says that an operation was given up, or that its stream was closed. */
export function isAbortError (error: unknown): boolean {
  const chain = [error, ...causesOf(error)]
  return chain.some((link) => read(link, 'name') === 'AbortError' || ABORT_CODES.has(read(link, 'code')))
}
