import { once } from 'node:events'
import t from 'tap'
import problemJson, { httpErrors, mapError, reportProblem } from '../../lib'
import { bareApp, build, errorWith, problemOf, SECRET } from '../support/app'
import { connect, get, get2, listen, until } from '../support/wire'

t.test('it gives the document that the error handler would, logs it and calls onProblem', async (t) => {
  const reported = []
  const { app, logs } = await build(t, {
    hideForeignMessages: true,
    requestId: false,
    mappers: [mapError('P2025', 404)],
    extend: () => ({ region: 'eu' }),
    messages: { de: { 404: { title: 'Nicht gefunden' } } },
    onProblem: (document, { error }) => reported.push({ document, error })
  })
  let error
  app.get('/', (request) => request.query.throws ? Promise.reject(error) : reportProblem(error, request))

  const headers = { 'accept-language': 'de' }
  for (error of [errorWith({ code: 'P2025' }), errorWith({ statusCode: 409 }), new Error(SECRET), null]) {
    const document = problemOf(await app.inject({ url: '/?throws=1', headers }))
    logs.length = reported.length = 0
    const response = await app.inject({ url: '/', headers })
    t.strictSame(response.json(), document)
    t.strictSame(reported, [{ document, error }])
    t.strictSame(logs.filter(({ problem }) => problem).map(({ problem }) => problem.status), [document.status])
  }
})

t.test('it leaves the reply alone, and takes no status from it', async (t) => {
  const { app } = await build(t, { formats: ['html'], messages: {} })
  app.get('/', (request, reply) => {
    reply.code(409)
    return [httpErrors.tooManyRequests('Slow', { retryAfter: 1 }), new Error(SECRET)]
      .map((error) => reportProblem(error, request).status)
  })
  t.hasStrict(await app.inject('/'), {
    statusCode: 409,
    body: '[429,500]',
    headers: { 'retry-after': undefined, 'content-language': undefined, 'cache-control': undefined }
  })
})

t.test("it follows the request's scope, and the defaults outside any", async (t) => {
  const { app } = bareApp(t)
  const handler = (request) => reportProblem(errorWith({ statusCode: 409 }, 'Taken'), request)
  app.get('/outside', handler).register(async (scope) => {
    await scope.register(problemJson, { hideForeignMessages: true })
    scope.register(async (child) => child.get('/inside', handler))
  })
  t.equal((await app.inject('/outside')).json().detail, 'Taken')
  t.equal((await app.inject('/inside')).json().detail, undefined)
})

t.test('checkRoutes applies', async (t) => {
  const { app } = await build(t, { checkRoutes: 'fail' })
  app.get('/', { config: { problems: [404] } }, (request) =>
    [404, 409].map((status) => reportProblem(httpErrors.getHttpError(status), request).status))
  t.strictSame((await app.inject('/')).json(), [404, 500])
})

t.test('an abort after the client has gone is no server fault', async (t) => {
  const reported = []
  const { app, logs, errors } = await build(t, { onProblem: ({ status }) => reported.push(status) })
  let document
  app.get('/', async (request) => {
    await once(request.socket, 'close')
    document = reportProblem(new DOMException('Gone', 'AbortError'), request)
  })
  const socket = connect(await listen(app))
  socket.write('GET / HTTP/1.1\r\nhost: x\r\n\r\n')
  await until(() => logs.some(({ req }) => req))
  socket.destroy()
  await until(() => document !== undefined)
  t.strictSame({ reported, errors: errors() }, { reported: [], errors: [] })
  t.equal(logs.at(-1).msg, 'The client went away')
})

t.test('a reset in background work is a server fault, though the connection has closed since', async (t) => {
  for (const [fetchFrom, http2] of [[get, false], [get2, true]]) {
    const reported = []
    const { app, errors } = await build(t, { onProblem: ({ status }) => reported.push(status) }, { http2 })
    let accepted
    app.get('/', (request, reply) => {
      accepted = request
      return reply.code(202).send()
    })
    t.equal((await fetchFrom(await listen(app))).statusCode, 202)
    await until(() => accepted.socket.destroyed)
    reportProblem(errorWith({ code: 'ECONNRESET' }), accepted)
    t.strictSame(reported, [500])
    t.has(errors(), [{ err: { code: 'ECONNRESET' } }])
  }
})

t.test('a client that leaves after its body was read is no server fault either', async (t) => {
  const { app, logs } = await build(t)
  let waiting
  app.post('/', (request) => { waiting = request })
  const socket = connect(await listen(app))
  socket.write('POST / HTTP/1.1\r\nhost: x\r\ncontent-type: text/plain\r\ncontent-length: 1\r\n\r\nx')
  await until(() => waiting !== undefined)
  socket.destroy()
  await until(() => waiting.socket.destroyed)
  reportProblem(errorWith({ code: 'EPIPE' }), waiting)
  t.equal(logs.at(-1).msg, 'The client went away')
})

t.test('without a request it warns, and reveals nothing', async (t) => {
  const warnings = t.capture(process, 'emitWarning', () => {})
  t.strictSame(reportProblem(errorWith({ statusCode: 409 }), undefined), {
    type: 'about:blank', title: 'Internal Server Error', status: 500
  })
  t.match(warnings.args(), [[/reportProblem needs a Fastify request/]])
})

t.test('what onProblem does to the document is not returned', async (t) => {
  const { app } = await build(t, { onProblem: (document, { error }) => { document.detail = error.message } })
  app.get('/', (request) => reportProblem(new Error(SECRET), request))
  t.hasStrict((await app.inject('/')).json(), { status: 500, detail: undefined })
})

t.test('a problem that was tampered with is reported as a crash', async (t) => {
  const { app, errors } = await build(t)
  const tampered = Object.defineProperty(httpErrors.gone(), 'expose', { get () { throw new Error(SECRET) } })
  app.get('/', (request) => reportProblem(tampered, request))
  t.has((await app.inject('/')).json(), { status: 500, instance: '/' })
  t.equal(errors().length, 1)
})
