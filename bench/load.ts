import { connect } from 'node:net'
import type { Scenario } from './scenarios'

export const CONNECTIONS = 10
export const PIPELINING = 10

const STATUS_LINE = 'HTTP/1.1 '

/**
 * Loads a server on loopback for a while, and returns the number of responses. Rejects on any with another status.
 * It reads only status lines, so that the server is the bottleneck even on two cores.
 */
export async function load (port: number, scenario: Scenario, seconds: number): Promise<number> {
  const deadline = performance.now() + seconds * 1000
  const counts = await Promise.all(Array.from({ length: CONNECTIONS }, () => loadOneConnection(port, scenario, deadline)))
  return counts.reduce((sum, count) => sum + count)
}

function loadOneConnection (port: number, { name, path, body, status }: Scenario, deadline: number): Promise<number> {
  const request = body === undefined
    ? `GET ${path} HTTP/1.1\r\nhost: bench\r\n\r\n`
    : `POST ${path} HTTP/1.1\r\nhost: bench\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n${body}`
  const batch = request.repeat(PIPELINING)
  const expected = `${STATUS_LINE}${status}`

  return new Promise((resolve, reject) => {
    let responses = 0
    let tail = ''
    const socket = connect({ port, host: '127.0.0.1', noDelay: true, timeout: 10_000 }).setEncoding('latin1')
    socket.on('error', reject).on('timeout', () => socket.destroy(new Error(`${name}: no response`)))
    socket.on('end', () => reject(new Error(`${name}: the server closed the connection`)))
    socket.on('data', (chunk: string) => {
      const text = tail + chunk
      const before = responses
      for (let at = text.indexOf(STATUS_LINE); at !== -1 && at + expected.length <= text.length; at = text.indexOf(STATUS_LINE, at + 1)) {
        if (!text.startsWith(expected, at)) socket.destroy(new Error(`${name}: expected ${status}, got ${text.slice(at, at + expected.length)}`))
        responses++
      }
      tail = text.slice(1 - expected.length)

      if (socket.destroyed || responses === before || responses % PIPELINING !== 0) return
      if (performance.now() < deadline) socket.write(batch)
      else socket.end(() => resolve(responses))
    })
    socket.write(batch)
  })
}
