import { once } from 'node:events'
import type { Server } from 'node:http'
import { connect } from 'node:net'
import { Duplex } from 'node:stream'

export const CONNECTIONS = 10

/** The client's end of a keep-alive connection. */
export interface Connection {
  send: (request: Buffer) => void
  onData?: (chunk: string) => void
  onClose?: () => void
}

/** Feeds the server real HTTP bytes, with no kernel and no second process beside it. */
export function connectInMemory (server: Server): Connection[] {
  // Like those of real clients, requests arrive in a later turn of the event loop.
  const waiting: Array<{ socket: Duplex, request: Buffer }> = []
  function enqueue (socket: Duplex, request: Buffer): void {
    if (waiting.push({ socket, request }) === 1) setImmediate(deliver)
  }
  function deliver (): void {
    for (const { socket, request } of waiting.splice(0)) socket.push(request)
  }

  return Array.from({ length: CONNECTIONS }, () => {
    const socket = new Duplex({
      decodeStrings: false,
      read () {},
      write (chunk: string, _encoding, done) {
        done()
        connection.onData?.(chunk)
      }
    })
    const connection: Connection = { send: (request) => enqueue(socket, request) }
    socket.on('close', () => connection.onClose?.())
    server.emit('connection', socket)
    return connection
  })
}

export function connectOnLoopback (port: number): Promise<Connection[]> {
  return Promise.all(Array.from({ length: CONNECTIONS }, async () => {
    const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1')
    await once(socket, 'connect')
    const connection: Connection = { send: (request) => socket.write(request) }
    socket.on('data', (chunk: string) => connection.onData?.(chunk))
    // An error is followed by `close`, which a running load reports.
    socket.on('error', () => {}).on('close', () => connection.onClose?.())
    return connection
  }))
}
