import type { IncomingMessage } from 'node:http'

// A reader that has taken nothing for this long has given up.
const STALL_MS = 250

/**
 * Node discards a request body that no one reads, but not one that was left half read, such as a refused upload.
 * The next request on the connection would wait behind it for ever. Closing the connection is no cure, since a client
 * that is still sending would lose the problem.
 */
export function discardBodyIfAbandoned (request: IncomingMessage): void {
  if (request.readableFlowing === null || request.complete) return
  const timer = setTimeout(() => {
    if (request.isPaused()) request.unpipe().resume()
  }, STALL_MS).unref()
  request.on('pause', () => timer.refresh())
}
