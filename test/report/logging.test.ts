import t from 'tap'
import { defineProblem, httpErrors, serverOptions } from '../../lib'
import { build, errorWith, exactly, problemOf, SECRET, since, thrower } from '../support/app'

const problemLines = (logs) => logs.filter(({ problem }) => problem)

t.test("a problem's line has res", async (t) => {
  const { answer, logs } = await thrower(t)
  for (const error of [httpErrors.gone(), new Error(SECRET), Object.freeze(new Error(SECRET))]) {
    const { status } = await answer(error)
    t.strictSame(problemLines(logs).map(({ res }) => res), [{ statusCode: status }])
  }
})

t.test('a res serializer that throws does not lose the line', async (t) => {
  const { app, logs } = await build(t)
  let isBroken
  const res = () => {
    if (isBroken) throw new Error(SECRET)
  }
  const onSend = async () => { isBroken = false }
  app.get('/:status', { logSerializers: { res }, onSend }, ({ params }) => {
    isBroken = true
    return httpErrors.getHttpError(params.status)
  })
  for (const status of [404, 500]) t.equal(problemOf(await app.inject(`/${status}`)).status, status)
  t.strictSame(problemLines(logs).map(({ problem }) => problem.status), [404, 500])
})

t.test('an AggregateError keeps its inner errors', async (t) => {
  const { answer, errors } = await thrower(t)
  const inner = ['::1', '127.0.0.1'].map((host) => errorWith({ code: 'ECONNREFUSED' }, `refused ${host}`))
  const described = inner.map(({ name, message, code }) => ({ name, message, code }))
  await answer(new AggregateError(inner))
  t.hasStrict(errors(), [{ msg: 'refused ::1; refused 127.0.0.1', causes: described }])
  await answer(new Error('fetch failed', { cause: new AggregateError(inner) }))
  t.hasStrict(errors()[0].causes, [{ name: 'AggregateError' }, ...described])
  t.equal((await answer(errorWith({ name: 'AggregateError', errors: 1 }))).status, 500)
})

t.test('a SuppressedError keeps both its errors', async (t) => {
  const { answer, errors } = await thrower(t)
  async function query () {
    await using connection = {
      query: () => Promise.reject(new Error('Not queried', { cause: new Error('Timed out') })),
      [Symbol.asyncDispose]: () => Promise.reject(new Error('Not closed'))
    }
    await connection.query()
  }
  await answer(await query().catch((error) => error))
  t.strictSame(errors()[0].causes.map(({ message }) => message), ['Not closed', 'Not queried', 'Timed out'])
  await answer(errorWith({ error: new Error('An ordinary member') }))
  t.equal(errors()[0].causes, undefined)
})

t.test('logLevelOf chooses the level of a line, or drops it', async (t) => {
  const levels = { 503: 'warn', 404: false, 409: 'error', 410: 'debug', 423: 'loud' }
  const logLevelOf = (problem, request) => request.url === '/' ? levels[problem.status] : 'fatal'
  const { answer, logs, warnings } = await thrower(t, { logLevelOf })
  for (const [status, expected] of Object.entries({ 503: [40], 404: [], 409: [50], 410: [], 500: [50], 423: [30] })) {
    await answer(httpErrors.getHttpError(status))
    t.strictSame(problemLines(logs).map(({ level }) => level), expected, status)
  }
  await answer(httpErrors.locked())
  t.hasStrict(warnings(), [{ msg: 'The logLevelOf callback failed' }])
})

t.test('a list of errors under `errors` is followed too, and a list of anything else is not', async (t) => {
  const { answer, logs, warnings } = await thrower(t)
  const refused = errorWith({ syscall: 'connect' }, 'refused')
  const errors = [new TypeError('fetch failed', { cause: refused }), { value: SECRET }]
  t.has(await answer(errorWith({ statusCode: 401, errors }, 'No key')), { status: 401, detail: 'No key' })
  t.strictSame(warnings()[0].causes.map(({ message }) => message), ['fetch failed', 'refused'])

  const endless = () => Object.defineProperty(new Error('x'), 'errors', { get: () => [endless(), endless()] })
  await answer(httpErrors.gone('Gone', { cause: endless() }))
  t.ok(problemLines(logs)[0].causes.length < 40)
  const revoked = Proxy.revocable([], {})
  revoked.revoke()
  t.equal((await answer({ statusCode: 409, errors: revoked.proxy })).status, 409)
})

t.test("a problem's line has the path, without the query", async (t) => {
  const { app, answer, logs } = await thrower(t, { instance: false })
  for (const error of [httpErrors.gone(), new Error(), Object.freeze(new Error())]) {
    await answer(error, { query: { token: 'x' } })
    t.equal(problemLines(logs)[0].path, '/')
  }
  await app.inject(`/unknown?token=${SECRET}`)
  t.equal(problemLines(logs)[1].path, '/unknown')
  t.notMatch(JSON.stringify(problemLines(logs)[1]), SECRET)
})

t.test('a token in the path is in no line of an app that redacts req.url', async (t) => {
  const logs = []
  const logger = { redact: ['req.url'], stream: { write: (line) => logs.push(JSON.parse(line)) } }
  const { app } = await build(t, {}, { ...serverOptions, logger })
  app.get('/reset/:token', ({ query }) => httpErrors.getHttpError(query.status))
  app.get('/missing/:token', (_request, reply) => reply.callNotFound())
  const urls = [`/reset/${SECRET}?status=410`, `/reset/${SECRET}?status=500`, `/missing/${SECRET}`, `/reset/${SECRET}%`]
  app.get('/files/:token/*', (_request, reply) => reply.callNotFound())
  urls.push(`/files/${SECRET}/a.txt`)
  if (!since(9).skip) urls.push(`/reset/${SECRET.repeat(20)}`)
  for (const url of urls) await app.inject(url)
  t.strictSame(problemLines(logs).map(({ path }) => path), urls.map((_, at) => at < 2 ? '/reset/:token' : undefined))
  t.notMatch(JSON.stringify(logs), SECRET)
})

t.test('a 4xx that logLevelOf raises to warn or above is logged in full', async (t) => {
  const { answer, logs } = await thrower(t, { logLevelOf: (_problem, request) => request.query.level })
  for (const level of ['info', 'warn', 'error', 'fatal']) {
    await answer(errorWith({ statusCode: 409, orderId: 42 }, 'Taken'), { query: { level } })
    const [{ err, req }] = problemLines(logs)
    const expected = level === 'info' ? { orderId: undefined, method: undefined } : { orderId: 42, method: 'GET' }
    t.strictSame({ orderId: err?.orderId, method: req?.method }, expected, level)
  }
  await answer(new Error(SECRET), { query: { level: 'info' } })
  t.has(problemLines(logs), [{ level: 30, err: { message: SECRET } }], 'a 500 that is lowered stays whole')
})

t.test('a defined type that is thrown without new gets a warning', async (t) => {
  const { answer, warnings } = await thrower(t)
  const Locked = defineProblem({ type: '/problems/locked', title: 'Locked.', status: 423 })
  t.has(await answer(Locked), { type: 'about:blank', status: 423 })
  t.match(warnings(), [{ msg: 'The type /problems/locked was thrown without `new`' }])
  t.notOk('req' in warnings()[0], 'a warning without an error does not log the query')
  await answer(new Locked())
  t.strictSame(warnings(), [])
})

t.test('a disableRequestLogging function decides for each request', since(7), async (t) => {
  const { app, logs } = await build(t, {}, { disableRequestLogging: ({ url }) => url === '/quiet' })
  for (const url of ['/quiet', '/loud']) await app.inject(url)
  t.strictSame(problemLines(logs).map(({ path }) => path), ['/loud'])
})

t.test("causes say no more than the app's own err serializer", async (t) => {
  const cause = () => errorWith({ code: '23505', params: SECRET }, `Failed query, params: ${SECRET}`)
  const serializers = [
    [function errSerializer ({ name, code }) { return { type: name, code } }, { name: 'Error', code: '23505' }],
    [({ name, params }) => ({ name, message: 'hidden', params }), { name: 'Error', message: 'hidden' }],
    [() => 'hidden', { message: 'hidden' }],
    [() => undefined, {}],
    [({ statusCode }) => ({ status: statusCode.toString() }), {}]
  ]
  const errors = [
    httpErrors.conflict('Taken', { cause: cause() }),
    httpErrors.badGateway('Down', { cause: cause() }),
    Object.freeze(httpErrors.badGateway('Down', { cause: cause() })),
    Object.assign(new AggregateError([cause()]), { statusCode: 503 })
  ]
  for (const [err, expected] of serializers) {
    const { app, logs } = await build(t)
    app.get('/:index', { logSerializers: { err } }, ({ params }) => errors[params.index])
    for (const index of errors.keys()) await app.inject(`/${index}`)
    t.strictSame(problemLines(logs).map(({ causes }) => causes), errors.map(() => [expected]))
    t.notMatch(JSON.stringify(logs), SECRET)
  }
})

t.test("a 4xx is logged with err if the app's serializer has its own name for the message", async (t) => {
  const { app, logs } = await build(t)
  const error = errorWith({ statusCode: 401, expose: false }, 'Token expired')
  app.get('/renamed', { logSerializers: { err: ({ message }) => ({ 'exception.message': message }) } }, () => error)
  app.get('/usual', { logSerializers: { err: ({ message }) => ({ message }) } }, () => error)
  for (const url of ['/renamed', '/usual']) await app.inject(url)
  t.strictSame(problemLines(logs).map(({ level, err, causes }) => ({ level, err, causes })), [
    { level: 30, err: { 'exception.message': 'Token expired' }, causes: [{}] },
    { level: 30, err: undefined, causes: [{ message: 'Token expired' }] }
  ])
})

t.test("a message from the app's err serializer is cut at 2,000 characters", async (t) => {
  const { app, logs } = await build(t)
  const logSerializers = { err: ({ message }) => ({ message }) }
  await app.get('/', { logSerializers }, () => errorWith({ statusCode: 409 }, 'x'.repeat(5000))).inject('/')
  t.equal(problemLines(logs)[0].causes[0].message.length, 2000)
})

t.test("a thrown object's members stay out of the line's message, where redact cannot reach", async (t) => {
  const { answer, errors } = await thrower(t)
  await answer({ password: SECRET })
  t.has(errors(), [{ msg: 'Internal Server Error', err: { password: SECRET } }])
})

t.test('the body of a second reply is not logged', async (t) => {
  const { app, logs, warnings } = await build(t)
  app.get('/', { onSend: async () => {} }, ({ query }, reply) => {
    reply.gone().send('error' in query ? new Error('second') : { token: SECRET })
  })
  for (const url of ['/', '/?error']) await app.inject(url)
  t.strictSame(warnings().map(({ err }) => err?.message), [undefined, 'second'])
  t.notMatch(JSON.stringify(logs), SECRET)
})

t.test('a 5xx is logged once at error, with stack and causes', async (t) => {
  const { answer, errors } = await thrower(t)
  const { requestId } = await answer(
    new Error(SECRET, { cause: errorWith({ code: 'E_IO', cause: { row: 7 } }, 'disk') })
  )
  t.equal(errors().length, 1)
  t.match(errors()[0], exactly({
    reqId: requestId,
    msg: SECRET,
    req: { url: '/' },
    problem: { status: 500 },
    err: { stack: /logging\.test[^]*caused by: Error: disk/ },
    causes: [{ message: 'disk', code: 'E_IO' }, { name: 'Object', keys: ['row'] }]
  }))
})

t.test("a serializer of the app's that throws costs neither the answer nor the line", async (t) => {
  const { app, errors } = await build(t)
  app.get('/', { logSerializers: { err: () => { throw new Error(SECRET) } } }, () => { throw new Error('first') })
  t.equal(problemOf(await app.inject('/')).status, 500)
  t.match(errors(), exactly([{ msg: 'first', causes: [{ stack: /logging\.test/ }] }]))
})

t.test('a 4xx is logged at info, without a stack', async (t) => {
  const { answer, logs } = await thrower(t)
  await answer(httpErrors.notFound('No order', { cause: new Error(SECRET) }))
  const lines = logs.filter((line) => line.problem)
  t.hasStrict(lines, [{ level: 30, msg: 'No order', problem: { status: 404 }, causes: [{ message: SECRET }] }])
  t.equal(lines.length, 1)
  t.notMatch(JSON.stringify(logs), 'stack')
})

for (const [disableRequestLogging, options] of [[true, {}], [(request) => request.url === '/', since(7)]]) {
  t.test(`without request logging (${typeof disableRequestLogging}), only a 5xx is logged`, options, async (t) => {
    const { answer, logs } = await thrower(t, {}, { disableRequestLogging })
    await answer(httpErrors.notFound())
    t.strictSame(logs, [])
    await answer(new Error('x'))
    t.strictSame(logs.map(({ level }) => level), [50])
  })
}
