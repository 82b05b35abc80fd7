import type { FastifyReply } from 'fastify'
import { causesOf } from '../problem/causes'
import { readString } from '../problem/untrusted'
import { logError } from './log'

const ABORT_CODES = /^(ABORT_ERR|ERR_CANCELED|ECONNRESET|EPIPE|ERR_STREAM_(PREMATURE_CLOSE|DESTROYED|UNABLE_TO_PIPE)|ERR_HTTP2_INVALID_STREAM)$/

/** Whether the error only says that the client has gone. A crash is still a crash when no one waits for the answer. */
export function isClientAbort ({ raw, request }: FastifyReply, error: unknown): boolean {
  // A failed pipeline destroys the response with its own error.
  if (!request.raw.socket?.destroyed || raw.errored === error) return false
  return [error, ...causesOf(error)].some((link) =>
    readString(link, 'name') === 'AbortError' || ABORT_CODES.test(readString(link, 'code') ?? ''))
}

/** Once the head is out, only a broken connection tells the client that the body is not whole. */
export function cutConnection ({ raw, request }: FastifyReply, error: unknown): void {
  logError(request, 'error', 'The response failed after it had begun', error, { req: request })
  // Without an error, HTTP/2 would reset the stream with NO_ERROR.
  raw.destroy(new Error('The response failed after it had begun'))
}
