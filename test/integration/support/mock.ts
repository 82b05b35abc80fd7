import { once } from 'node:events'

/** Starts a server on loopback for the length of a test, and returns its port. */
export async function listenOnLoopback (t, server) {
  const sockets = new Set()
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  return server.address().port
}
