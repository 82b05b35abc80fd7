import { once } from 'node:events'
import { connect, type Socket } from 'node:net'
import type { Scenario } from './scenarios'

export const CONNECTIONS = 10
export const PIPELINING = 10

const STATUS_LINE = 'HTTP/1.1 '
const PATIENCE_MS = 10_000

/** Connections to a server on loopback. They stay open between turns, which are too short to make their own. */
export function openConnections (port: number): Promise<Socket[]> {
  return Promise.all(Array.from({ length: CONNECTIONS }, async () => {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1')
    await once(socket, 'connect')
    // A turn reports the error, when the socket closes.
    return socket.on('error', () => {})
  }))
}

/**
 * Loads a server for a while, and returns the number of responses. Rejects on any with another status.
 * It reads only status lines, so that the server is the bottleneck even on two cores.
 */
export async function load (sockets: Socket[], scenario: Scenario, seconds: number): Promise<number> {
  const deadline = performance.now() + seconds * 1000
  const counts = await Promise.all(sockets.map((socket) => loadOneConnection(socket, scenario, deadline)))
  return counts.reduce((sum, count) => sum + count)
}

function loadOneConnection (socket: Socket, { name, path, body, status }: Scenario, deadline: number): Promise<number> {
  const request =
    body === undefined
      ? `GET ${path} HTTP/1.1\r\nhost: bench\r\n\r\n`
      : `POST ${path} HTTP/1.1\r\nhost: bench\r\ncontent-type: application/json\r\n` +
        `content-length: ${body.length}\r\n\r\n${body}`
  const batch = request.repeat(PIPELINING)
  const expected = `${STATUS_LINE}${status}`

  return new Promise((resolve, reject) => {
    let responses = 0
    let tail = ''
    const timer = setTimeout(fail, deadline - performance.now() + PATIENCE_MS, 'no response')
    function fail (reason: string): void {
      clearTimeout(timer)
      reject(new Error(`${name}: ${reason}`))
    }
    const failAsClosed = (): void => fail(socket.errored?.message ?? 'the server closed the connection')
    if (socket.destroyed) return failAsClosed()

    socket.on('close', failAsClosed)
    socket.on('data', function count (chunk: string) {
      const text = tail + chunk
      const before = responses
      for (
        let at = text.indexOf(STATUS_LINE);
        at !== -1 && at + expected.length <= text.length;
        at = text.indexOf(STATUS_LINE, at + 1)
      ) {
        if (!text.startsWith(expected, at)) {
          return fail(`expected ${status}, got ${text.slice(at, at + expected.length)}`)
        }
        responses++
      }
      tail = text.slice(1 - expected.length)

      if (responses === before || responses % PIPELINING !== 0) return
      if (performance.now() < deadline) {
        socket.write(batch)
      } else {
        socket.off('data', count).off('close', failAsClosed)
        clearTimeout(timer)
        resolve(responses)
      }
    })
    socket.write(batch)
  })
}
