import type { Connection } from './connections'
import { bytesOf, type Scenario } from './scenarios'

const PATIENCE_MS = 10_000

export interface Sample {
  responses: number
  seconds: number
}

/**
 * Loads a server for a while, with one request at a time on each connection. Rejects on a wrong status.
 * It reads only status lines, so that the server is the bottleneck even on two cores.
 */
export function load (connections: Connection[], scenario: Scenario, seconds: number): Promise<Sample> {
  const request = bytesOf(scenario)
  const expected = `HTTP/1.1 ${scenario.status}`
  const startedAt = performance.now()
  const deadline = startedAt + seconds * 1000
  let responses = 0
  let busyConnections = connections.length

  return new Promise((resolve, reject) => {
    const timer = setTimeout(fail, seconds * 1000 + PATIENCE_MS, 'no response')
    function fail (reason: string): void {
      clearTimeout(timer)
      reject(new Error(`${scenario.name}: ${reason}`))
    }

    for (const connection of connections) {
      connection.onClose = () => fail('the server closed the connection')
      connection.onData = (chunk) => {
        const start = String(chunk).slice(0, expected.length)
        if (start !== expected) return start.startsWith('HTTP/') && fail(`expected ${expected}, got ${start}`)
        responses++
        if (performance.now() < deadline) return connection.send(request)
        if (--busyConnections > 0) return
        clearTimeout(timer)
        resolve({ responses, seconds: (performance.now() - startedAt) / 1000 })
      }
      connection.send(request)
    }
  })
}
