import { IncomingMessage } from 'node:http'

const MAX_BUFFERED_BYTES = 1024 * 1024

/**
 * Node discards a request body that no one reads, but not one that was left half read, such as a refused upload.
 * The next request on the connection would wait behind it. A slow reader looks just like one that has given up, so no
 * byte may be taken from it. Node is only asked to hold more, which frees the connection if the rest of the body fits.
 */
export function bufferUnreadBody (request: object): void {
  // On HTTP/2 a body blocks no other request.
  if (!(request instanceof IncomingMessage) || request.complete) return
  const hasReader = request.readableDidRead || request.readableFlowing === true
  // Asking for more than has arrived returns nothing, and raises the stream's high-water mark.
  if (hasReader && request.readableLength < MAX_BUFFERED_BYTES) request.read(MAX_BUFFERED_BYTES)
}
