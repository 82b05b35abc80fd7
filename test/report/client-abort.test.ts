import { once } from 'node:events'
import http from 'node:http'
import http2 from 'node:http2'
import net from 'node:net'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { build, errorWith, exactly, since } from '../support/app'
import { connect, get, listen, until } from '../support/wire'

/** The origin of a service that treats each connection in this way. */
async function service (t, onData) {
  const server = net.createServer((socket) => socket.on('error', () => {}).once('data', () => onData(socket)))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close())
  return `http://127.0.0.1:${(server.address() as net.AddressInfo).port}`
}

/** The log line of a handler whose client resets the connection in the middle of its upload. */
async function lineAfterLeaving (t, handler) {
  const { app, logs } = await build(t)
  let hasStarted = false
  app.addContentTypeParser('*', (_request, _payload, done) => done())
  app.post('/', async (request) => {
    hasStarted = true
    await handler(request).catch((cause) => { throw new Error('The work failed', { cause }) })
  })
  const socket = connect(await listen(app))
  socket.write('POST / HTTP/1.1\r\nhost: x\r\ncontent-type: image/png\r\ncontent-length: 99\r\n\r\nx')
  await until(() => hasStarted)
  socket.resetAndDestroy()
  await until(() => logs.some(({ causes }) => causes))
  return logs.find(({ causes }) => causes)
}

t.test('the failure of another connection is a crash, also after the client has left', async (t) => {
  const failures = {
    'read ECONNRESET': (socket) => socket.resetAndDestroy(),
    'socket hang up': (socket) => socket.end(),
    aborted: (socket) => socket.end('HTTP/1.1 200 OK\r\ncontent-length: 99\r\n\r\nx')
  }
  for (const [message, onData] of Object.entries(failures)) {
    const origin = await service(t, onData)
    const line = await lineAfterLeaving(t, async ({ socket }) => {
      await until(() => socket.destroyed)
      await get(origin)
    })
    const causes = [{ message, code: 'ECONNRESET' }]
    t.match(line, exactly({ level: 50, err: { stack: /client-abort\.test/ }, causes }))
  }
})

t.test("the failure of the request's own connection is logged at info, with its causes", async (t) => {
  const handlers = {
    aborted: ({ raw }) => raw.toArray(),
    'read ECONNRESET': ({ socket }) => once(socket, 'never')
  }
  for (const [message, handler] of Object.entries(handlers)) {
    const causes = [{ message: 'The work failed' }, { message, code: 'ECONNRESET' }]
    t.has(await lineAfterLeaving(t, handler), { level: 30, msg: 'The client went away', causes })
  }
})

t.test('a call that request.signal has aborted is logged at info', since(8), async (t) => {
  const origin = await service(t, () => {})
  for (const call of [(signal) => get(origin, '/', { signal }), (signal) => sleep(5000, 0, { signal })]) {
    t.has(await lineAfterLeaving(t, ({ signal }) => call(signal)), { level: 30, msg: 'The client went away' })
  }
})

/** What is logged and reported if a handler throws the error of its call, after the client has left. */
async function outcomeOfCall (t, onData, handle) {
  const reported = []
  const { app, logs } = await build(t, { onProblem: ({ status }) => { reported.push(status) } })
  let hasArrived = false
  const origin = await service(t, (socket) => {
    hasArrived = true
    onData(socket)
  })
  app.get('/', (request, reply) => handle(origin, request, reply))
  const socket = connect(await listen(app))
  socket.write('GET / HTTP/1.1\r\nhost: x\r\n\r\n')
  await until(() => hasArrived)
  await sleep(20)
  socket.destroy()
  await until(() => logs.some(({ causes, err }) => causes ?? err))
  const { level, msg } = logs.find(({ causes, err }) => causes ?? err)
  return { level, msg, reported }
}

const WENT_AWAY = { level: 30, msg: 'The client went away', reported: [] }
const sendHalf = (socket) => socket.write('HTTP/1.1 200 OK\r\ncontent-length: 99\r\n\r\nx')
const responseOf = async (call) => (await once(call, 'response'))[0]

t.test('a call that the handler cancels when the client leaves is logged at info', async (t) => {
  const callUntilClose = (origin, { raw }) => {
    const call = http.get(origin)
    raw.on('close', () => call.destroy())
    return responseOf(call)
  }
  const readAll = async (origin, _request, reply) => (await callUntilClose(origin, reply)).toArray()
  const relay = async (origin, _request, reply) => pipeline(await responseOf(http.get(origin)), reply.raw)
  t.strictSame(await outcomeOfCall(t, () => {}, readAll), WENT_AWAY, 'socket hang up')
  t.strictSame(await outcomeOfCall(t, sendHalf, readAll), WENT_AWAY, 'aborted')
  t.strictSame(await outcomeOfCall(t, sendHalf, relay), WENT_AWAY, 'pipeline')
})

t.test('a response that request.signal has cut short is logged at info', since(8), async (t) => {
  const readAll = async (origin, { signal }) => (await responseOf(http.get(origin, { signal }))).toArray()
  t.strictSame(await outcomeOfCall(t, sendHalf, readAll), WENT_AWAY)
})

t.test("an error that only looks like Node's for a cancelled call is still a crash", async (t) => {
  const code = 'ECONNRESET'
  for (const error of [
    errorWith({ code, syscall: 'read' }, 'socket hang up'),
    errorWith({ code, cause: errorWith({ code }, 'socket hang up') }, 'socket hang up'),
    errorWith({ code, errno: code }, 'request to http://127.0.0.1/ failed, reason: socket hang up')
  ]) {
    const outcome = await outcomeOfCall(t, () => {}, async (origin, _request, { raw }) => {
      const call = http.get(origin).on('error', () => {})
      await once(raw, 'close')
      call.destroy()
      throw error
    })
    t.strictSame(outcome, { level: 50, msg: error.message, reported: [500] })
  }
})

t.test('each code of an aborted call or a closed stream counts as an abort after the client has left', async (t) => {
  for (const code of [
    'ABORT_ERR', 'ERR_CANCELED', 'ECONNRESET', 'EPIPE', 'ERR_HTTP2_INVALID_STREAM', 'ERR_STREAM_PREMATURE_CLOSE',
    'ERR_STREAM_DESTROYED', 'ERR_STREAM_UNABLE_TO_PIPE'
  ]) {
    const line = await lineAfterLeaving(t, async ({ socket }) => {
      await until(() => socket.destroyed)
      throw errorWith({ code, cause: 'The request was cancelled' })
    })
    t.equal(line.msg, 'The client went away', code)
  }
})

t.test("on HTTP/2, a service that dies during a pipeline is not the client's disconnect", async (t) => {
  for (const [whoLeaves, expected] of [['service', 50], ['client', 30]]) {
    const service = http.createServer((_request, response) => response.write('half'))
    await once(service.listen(0, '127.0.0.1'), 'listening')
    t.teardown(() => service.close().closeAllConnections())
    const { app, logs } = await build(t, {}, { http2: true })
    app.get('/', async (_request, reply) => {
      await pipeline(await responseOf(http.get(`http://127.0.0.1:${(service.address() as any).port}`)), reply.raw)
    })
    const session = http2.connect(await listen(app)).on('error', () => {})
    const stream = session.request({ ':path': '/' }).on('error', () => {})
    await once(stream, 'data')
    if (whoLeaves === 'service') service.closeAllConnections()
    else stream.close(http2.constants.NGHTTP2_CANCEL)
    await until(() => logs.some(({ causes, err }) => causes ?? err))
    session.destroy()
    t.strictSame(logs.filter(({ causes, err }) => causes ?? err).map(({ level }) => level), [expected], whoLeaves)
  }
})
