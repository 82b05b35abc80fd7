import { once } from 'node:events'
import http2 from 'node:http2'
import { PassThrough, Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import problemJson, { httpErrors } from '../../lib'
import { bareApp, build, errorWith, problemOf, SECRET, since } from '../support/app'
import { connect, get, get2, listen, until } from '../support/wire'

const failingStream = (...chunks) => Readable.from((async function * () {
  yield * chunks
  await sleep(20)
  throw new Error(SECRET)
})())

for (const [protocol, fetchFrom, serverOptions] of [['HTTP/1.1', get, {}], ['HTTP/2', get2, { http2: true }]]) {
  t.test(`${protocol}: a stream that fails before its first byte`, async (t) => {
    const { app, errors } = await build(t, {}, serverOptions)
    app.get('/node', (_request, reply) => reply.type('text/csv').header('content-length', 9).send(failingStream()))
    app.get('/web', (_request, reply) => reply.type('text/csv').send(Readable.toWeb(failingStream())))
    const origin = await listen(app)
    for (const path of ['/node', '/web']) t.equal(problemOf(await fetchFrom(origin, path)).status, 500)
    t.hasStrict(errors().map(({ msg }) => msg), [SECRET, SECRET])
  })

  t.test(`${protocol}: a failure after the head cuts the connection`, async (t) => {
    const { app, errors, logs } = await build(t, {}, serverOptions)
    app.get('/raw', async (_request, reply) => {
      reply.raw.write('half')
      await sleep(20)
      throw new Error(SECRET)
    })
    app.get('/stream', (_request, reply) => reply.send(failingStream('half')))
    app.get('/web', (_request, reply) => reply.send(Readable.toWeb(failingStream('half'))))
    app.get('/whole', (_request, reply) => reply.send(Readable.from(['whole'])))
    const origin = await listen(app)
    await t.rejects(fetchFrom(origin, '/raw'))
    t.strictSame(errors().map(({ err }) => err.message), [SECRET])
    logs.length = 0
    await t.rejects(fetchFrom(origin, '/stream'))
    t.strictSame(logs.filter(({ err }) => err).map(({ err }) => err.message), [SECRET])
    await t.rejects(fetchFrom(origin, '/web'))
    t.equal((await fetchFrom(origin, '/whole')).body, 'whole')
  })

  const upstream = () => errorWith({ statusCode: 401, headers: { 'set-cookie': SECRET, 'x-upstream': SECRET } })
  const hooks = {
    throws: () => {
      throw upstream()
    },
    rejects: async () => {
      throw upstream()
    },
    'rejects with a string': () => Promise.reject(SECRET),
    'returns no body': async () => ({ SECRET }),
    'sets an illegal header': async (_request, reply) => {
      reply.header(...(protocol === 'HTTP/2' ? ['upgrade', 'x'] : ['x-bad', 'a\nb']))
    },
    'returns a failing stream': async () => failingStream()
  }
  for (const [name, hook] of Object.entries(hooks)) {
    // Earlier releases of Fastify turn these two into an unhandled rejection, before any error handler runs.
    const needs = since(/no body|illegal header/.test(name) ? 11 : 0)
    t.test(`${protocol}: an onSend hook that always ${name} gives one 500`, needs, async (t) => {
      const { app, errors, logs } = await build(t, {}, serverOptions)
      app.addHook('onRequest', async (_request, reply) => {
        reply.headers({ 'access-control-allow-origin': '*', 'set-cookie': ['a=1'] })
      })
      app.addHook('onSend', hook)
      const routes = async (scope) => {
        scope.get('/crash', async () => { throw new Error(SECRET) })
        scope.get('/gone', async (_request, reply) => reply.gone())
      }
      await routes(app)
      app.register(async (child) => routes(child.register(problemJson)), { prefix: '/child' })
      const origin = await listen(app)

      for (const path of ['/crash', '/gone', '/unknown', '/child/crash', '/child/gone']) {
        logs.length = 0
        const response = await fetchFrom(origin, path)
        t.equal(problemOf(response).status, 500, path)
        t.hasStrict(response.headers, { 'access-control-allow-origin': '*', 'set-cookie': ['a=1'] })
        t.equal(errors().length, 1, path)
        await until(() => logs.some(({ msg }) => msg === 'request completed'))
      }
    })
  }

  t.test(`${protocol}: HEAD gets the head of the problem`, async (t) => {
    const { app } = await build(t, {}, serverOptions)
    app.get('/', async () => { throw httpErrors.gone('é') })
    app.get('/hook', { onSend: async () => { throw new Error(SECRET) } }, async () => 'fine')
    const origin = await listen(app)
    for (const path of ['/', '/hook', '/unknown']) {
      const whole = await fetchFrom(origin, path)
      const head = await fetchFrom(origin, path, { [protocol === 'HTTP/2' ? ':method' : 'method']: 'HEAD' })
      t.hasStrict(head, {
        statusCode: whole.statusCode,
        body: '',
        headers: { 'content-type': whole.headers['content-type'] }
      })
      t.equal(Number(head.headers['content-length']), Buffer.byteLength(whole.body))
    }
  })
}

t.test('a failing hook on a successful route is one problem, and both failures are logged', async (t) => {
  const reported = []
  const { app, errors, warnings } = await build(t, { onProblem: (document) => reported.push(document) })
  app.get('/', { onSend: async () => { throw new Error(SECRET) } }, async () => 'fine')
  t.strictSame([problemOf(await get(await listen(app)))], reported)
  t.strictSame(errors().map(({ err }) => err.message), [SECRET])
  t.strictSame(warnings().map(({ err }) => err.message), [SECRET])
})

t.test("a failing hook does not hand the problem to the parent's own error handler", async (t) => {
  const { app } = bareApp(t)
  app.setErrorHandler((error, _request, reply) => reply.type('text/html').send(error.message))
  app.register(async (api) => {
    api.register(problemJson).get(
      '/',
      {
        onSend: async () => {
          throw new Error(SECRET)
        }
      },
      async () => httpErrors.gone()
    )
  })
  t.equal(problemOf(await get(await listen(app))).status, 500)
})

t.test('a hook that begins the response and then fails cuts the connection', async (t) => {
  const { app, errors } = await build(t)
  const onSend = async (_request, reply) => {
    reply.raw.write('half')
    throw new Error(SECRET)
  }
  app.get('/', { onSend }, async () => httpErrors.gone())
  await t.rejects(get(await listen(app)))
  t.equal(errors().length, 1)
})

t.test('working hooks see the problem, and a second send does not disturb them', async (t) => {
  const { app, warnings, logs } = await build(t)
  app.addHook('onSend', async (_request, reply, payload) => {
    await sleep(10)
    reply.log.info('in the hook')
    reply.headers({ 'x-status': JSON.parse(payload).status })
  })
  app.get('/forgot-return', async (_request, reply) => { reply.gone() })
  app.get('/twice', async (_request, reply) => { reply.gone().code(201).send('second') })
  app.get('/later', async (_request, reply) => { (await reply.gone(), reply).send('late') })
  const origin = await listen(app)
  for (const path of ['/forgot-return', '/twice', '/later']) {
    const response = await get(origin, path)
    t.equal(problemOf(response).status, 410)
    t.equal(response.headers['x-status'], '410')
  }
  t.match(warnings().slice(0, 2), [
    { msg: 'A second reply was dropped' },
    { err: { code: /^FST_ERR_REP_ALREADY_SENT$/ } }
  ])
  t.equal(logs.filter(({ msg }) => msg === 'in the hook').length, 3)
})

t.test('a response that fails its schema is a 500, whatever its status', async (t) => {
  const { app } = await build(t)
  const response = { default: { type: 'object', required: [SECRET], properties: { [SECRET]: { type: 'string' } } } }
  app.get('/:status', { schema: { response } }, (request, reply) => { reply.code(request.params.status).send({}) })
  const origin = await listen(app)
  for (const path of ['/200', '/404']) t.equal(problemOf(await get(origin, path)).status, 500)
})

t.test('handlerTimeout gives a 503', since(8), async (t) => {
  const { app, errors } = await build(t, { checkRoutes: 'fail' }, { handlerTimeout: 20 })
  app.get('/', () => sleep(80, 'late'))
  app.get('/signal', (request) => sleep(80, 'late', { signal: request.signal }))
  app.get('/hook', { onSend: async () => { throw new Error(SECRET) } }, () => sleep(80, 'late'))
  const origin = await listen(app)
  t.equal(problemOf(await get(origin)).status, 503)
  t.hasStrict(errors(), [{ err: { code: 'FST_ERR_HANDLER_TIMEOUT' } }])
  t.equal(problemOf(await get(origin, '/signal')).status, 503)
  t.equal(problemOf(await get(origin, '/hook')).status, 500)
})

t.test('a client that cancels an HTTP/2 stream is no server fault', async (t) => {
  const { app, logs, errors } = await build(t, {}, { http2: true })
  app.get('/', async (_request, reply) => {
    await once(reply.raw, 'close')
    AbortSignal.abort().throwIfAborted()
  })
  const session = http2.connect(await listen(app))
  const stream = session.request({ ':path': '/' })
  await until(() => logs.some(({ req }) => req))
  stream.close(http2.constants.NGHTTP2_CANCEL)
  await until(() => logs.some(({ causes, err }) => causes ?? err))
  session.destroy()
  t.strictSame(errors(), [])
})

t.test('a client that has gone is no server fault, but a crash still is', async (t) => {
  const reported = []
  const { app, logs, errors } = await build(t, { onProblem: ({ instance }) => reported.push(instance) })
  app.post('/upload', async () => 'never')
  app.get('/abort', async (request) => {
    const controller = new AbortController()
    request.socket.on('close', () => controller.abort())
    await sleep(5000, undefined, { signal: controller.signal })
  })
  app.get('/pipe', (_request, reply) => pipeline(new PassThrough(), reply.raw))
  app.get('/crash', async (request) => {
    await once(request.socket, 'close')
    throw new Error(SECRET)
  })
  app.get('/source', (_request, reply) =>
    pipeline(new PassThrough().destroy(errorWith({ code: 'ECONNRESET' })), reply.raw)
  )
  const origin = await listen(app)

  async function leave (start, rest = '\r\n') {
    logs.length = 0
    const socket = connect(origin)
    socket.write(`${start} HTTP/1.1\r\nhost: x\r\n${rest}`)
    await until(() => logs.length > 0)
    await sleep(20)
    socket.destroy()
    await until(() => logs.some(({ causes, err }) => causes ?? err))
  }
  for (const request of [
    ['POST /upload', 'content-type: application/json\r\ncontent-length: 99\r\n\r\n{'],
    ['GET /abort'],
    ['GET /pipe']
  ]) {
    await leave(...request)
    t.equal(logs.at(-1).msg, 'The client went away', request[0])
    t.strictSame(errors(), [], request[0])
  }
  t.strictSame(reported, [])
  for (const start of ['GET /crash', 'GET /source']) {
    await leave(start)
    t.strictSame(errors().map(({ err }) => err.message), [SECRET], start)
  }
})

t.test('a handler that forgets to return its reply still delivers it whole', since(11), async (t) => {
  const large = 'x'.repeat(8_000_000)
  for (const [fetchFrom, http2, body] of [[get, false, large], [get2, true, 'small'], [get2, true, large]]) {
    const { app, errors } = await build(t, {}, { http2 })
    // Both sends leave the hook at once. Fastify would drop the second in silence if the first had finished.
    let slow
    app.get('/', { onSend: () => (slow ??= sleep(5)) }, async (_request, reply) => { reply.send(body) })
    const response = await fetchFrom(await listen(app))
    t.strictSame({ status: response.statusCode, length: response.body.length }, { status: 200, length: body.length })
    await until(() => errors().length > 0)
    t.match(errors(), [{ err: { code: /HEADERS_SENT/ } }])
  }
})

t.test('a result that follows a response begun by hand, and never ended, cuts it', async (t) => {
  const { app, errors } = await build(t)
  app.get('/', async (_request, reply) => reply.raw.write('half'))
  await t.rejects(get(await listen(app)))
  t.hasStrict(errors(), [{ err: { code: 'ERR_HTTP_HEADERS_SENT' } }])
})

t.test('a slow stream that was sent without return goes on as long as it flows', since(11), async (t) => {
  const { app } = await build(t)
  async function * drip () {
    for (const letter of 'slow') yield await sleep(letter === 's' ? 0 : 400, letter)
  }
  const onSend = (_request, reply, payload) => payload === undefined ? until(() => reply.raw.headersSent) : sleep(1)
  app.get('/', { onSend }, async (_request, reply) => { reply.send(Readable.from(drip())) })
  t.has(await get(await listen(app)), { statusCode: 200, body: 'slow' })
})
