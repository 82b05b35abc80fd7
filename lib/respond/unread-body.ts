import { IncomingMessage } from 'node:http'
import type { FastifyReply } from 'fastify'

const MAX_BUFFERED_BYTES = 1024 * 1024

/**
 * Node discards a request body that nobody reads, but not one that was left half read, such as a refused upload.
 * The next request on the connection would then wait.
 * A slow reader cannot be told apart from one that has stopped, so the body is never discarded here.
 * Node is only asked to buffer more, which frees the connection if the rest of the body fits into the buffer.
 */
export function bufferUnreadBody ({ raw: response, request: { raw: request } }: FastifyReply): void {
  // On HTTP/2 a body blocks no other request.
  if (!(request instanceof IncomingMessage) || request.complete) return
  const hasReader = request.readableDidRead || request.readableFlowing === true
  if (!hasReader) return
  // On `finish`, Node decides whether to discard the body. An earlier `read` would make it keep the body.
  response.once('finish', () => {
    // Asking for more than has arrived returns nothing, and raises the stream's high-water mark.
    if (!request.complete && request.readableLength < MAX_BUFFERED_BYTES) request.read(MAX_BUFFERED_BYTES)
  })
}
