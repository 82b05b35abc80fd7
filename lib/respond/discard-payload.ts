import type { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { read } from '../util/safe-read'

const ignore = (): void => {}

/**
 * Releases a payload that will not be sent, as Fastify does after a timeout.
 * A stream would stay open otherwise, and its `error` event would have no listener and end the process.
 */
export function discardPayload (payload: unknown, request: FastifyRequest): void {
  // The request's body belongs to the app, and destroying it would close the connection.
  if (payload === request.raw) return
  const stream = read(payload, Symbol.toStringTag) === 'Response' ? read(payload, 'body') : payload
  if (typeof read(stream, 'pipe') === 'function') {
    const nodeStream = stream as Partial<Readable>
    nodeStream.on?.('error', ignore)
    nodeStream.destroy?.()
  } else if (typeof read(stream, 'getReader') === 'function') {
    const webStream = stream as Partial<ReadableStream>
    // This rejects if the stream is locked.
    webStream.cancel?.().catch(ignore)
  }
}
