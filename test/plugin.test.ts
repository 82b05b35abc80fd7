import sensible from '@fastify/sensible'
import swagger from '@fastify/swagger'
import t from 'tap'
import problemJson, { httpErrors, Problem } from '../lib'
import { bareApp, build, errorWith, problemOf, SECRET, since, thrower } from './support/app'

t.test('a problem may be thrown, returned, sent or passed to done', async (t) => {
  const { app } = await build(t)
  const shared = Object.freeze(app.httpErrors.notFound('No order 42', { extensions: Object.freeze({ id: 42 }) }))
  const seen = []
  app.addHook('onError', async (request) => { seen.push(request.url) })
  app.get('/thrown', () => { throw shared })
  app.get('/returned', async () => shared)
  app.get('/sent', (_request, reply) => { reply.send(shared) })
  app.get('/helper', async (_request, reply) => reply.problem(shared))
  app.get('/done', { preHandler: (_request, _reply, done) => done(shared) }, () => 'never')

  for (const [index, path] of ['/thrown', '/returned', '/sent', '/helper', '/done'].entries()) {
    const response = await app.inject(`${path}?token=${SECRET}`)
    t.equal(response.headers['cache-control'], 'no-store')
    t.strictSame(problemOf(response), {
      type: 'about:blank',
      title: 'Not Found',
      status: 404,
      detail: 'No order 42',
      instance: path,
      id: 42,
      requestId: `req-${index + 1}`
    })
  }
  t.equal(seen.length, 5)
})

t.test('reply helpers send, and return the reply', async (t) => {
  const { app, errors } = await build(t)
  app.get('/named', (_request, reply) => { t.equal(reply.conflict('Taken', { code: 'TAKEN' }), reply) })
  app.get('/status', (_request, reply) => reply.getHttpError(410, 'Gone away'))
  app.get('/misuse', (_request, reply) => reply.problem({ status: 404, title: SECRET }))
  t.has(problemOf(await app.inject('/named')), { status: 409, detail: 'Taken', code: 'TAKEN' })
  t.has(problemOf(await app.inject('/status')), { status: 410, detail: 'Gone away' })
  t.equal(problemOf(await app.inject('/misuse')).status, 500)
  t.match(errors()[0].msg, 'the argument of reply.problem must be a Problem')
})

t.test('unknown routes and callNotFound', async (t) => {
  const { app } = await build(t)
  app.get('/passed', (_request, reply) => reply.callNotFound())
  t.strictSame(problemOf(await app.inject(`/nope?token=${SECRET}`)), {
    type: 'about:blank',
    title: 'Not Found',
    status: 404,
    detail: 'Route not found',
    instance: '/nope',
    requestId: 'req-1'
  })
  t.has(problemOf(await app.inject('/passed')), { status: 404, instance: '/passed' })
})

t.test('without await it covers the routes that follow, and none before', async (t) => {
  const { app } = bareApp(t)
  app.get('/before', () => { throw new Error('x') })
  app.register(problemJson)
  app.get('/after', (_request, reply) => reply.gone())
  t.equal(problemOf(await app.inject('/after')).status, 410)
  t.match((await app.inject('/before')).headers['content-type'], 'application/json')
})

t.test('by default it adds no hook that a successful request runs', async (t) => {
  const { app } = await build(t)
  app.get('/', () => 'ok')
  await app.ready()
  t.strictSame(
    [
      ...new Set(
        app
          .printRoutes({ includeHooks: true })
          .split('(HEAD)')[0]
          .match(/\((on|pre)\w+\)/g)
      )
    ],
    ['(onError)']
  )
})

t.test('beside @fastify/sensible', async (t) => {
  const { app } = bareApp(t)
  await app.register(sensible).register(problemJson)
  app.get('/', (_request, reply) => reply.notFound('No order'))
  app.get('/new', (_request, reply) => reply.contentTooLarge())
  t.equal(app.httpErrors, sensible.httpErrors)
  t.has(problemOf(await app.inject('/')), { status: 404, detail: 'No order' })
  t.equal(problemOf(await app.inject('/new')).status, 413)
})

t.test('an app that does not load the schema entry point finds no trace in its spec', async (t) => {
  const { app } = await build(t)
  await app.register(swagger, { openapi: {} })
  await app.post('/', { schema: { body: { type: 'object' } }, config: { problems: [404] } }, () => 'fine').ready()
  t.notMatch(app.swagger({ yaml: true }), 'x-problems')
})

t.test('extensions cannot replace a member, or cost the others', async (t) => {
  const { answer, warnings } = await thrower(t)
  const cycle: any = {}
  cycle.self = cycle
  const extensions = Object.assign(JSON.parse('{"__proto__":{"a":1}}'), {
    type: 1,
    title: 1,
    status: 200,
    detail: 1,
    instance: 1,
    requestId: 1,
    toJSON: () => SECRET,
    big: [10n, undefined, NaN, null, true],
    date: new Date(0),
    nested: httpErrors.internalServerError(SECRET),
    instanceOfClass: new (class { a = 1 })(),
    cycle,
    error: errorWith({ config: SECRET }),
    bad: { toJSON () { throw new Error(SECRET) } }
  })
  Object.defineProperty(extensions, 'getter', { enumerable: true, get () { throw new Error(SECRET) } })

  t.equal(
    JSON.stringify(await answer(new Problem(402, undefined, { extensions }))),
    '{"type":"about:blank","title":"Payment Required","status":402,"instance":"/",' +
      '"__proto__":{"a":1},"requestId":"req-1",' +
      '"big":["10",null,null,null,true],"date":"1970-01-01T00:00:00.000Z",' +
      '"nested":{"type":"about:blank","title":"Internal Server Error","status":500},"instanceOfClass":{"a":1}}'
  )
  t.strictSame(warnings().map(({ msg }) => msg.split('"')[1]), ['cycle', 'error', 'bad', 'getter'])

  const unlistable = new Proxy({}, { ownKeys () { throw new Error(SECRET) } })
  t.equal((await answer(new Problem(402, 'x', { extensions: unlistable }))).status, 402)
  t.match(warnings(), [{ msg: 'could not be listed' }])
})

t.test('instance and requestId', async (t) => {
  const off = await thrower(t, { instance: false, requestId: false })
  t.strictSame(await off.answer(new Problem(400)), { type: 'about:blank', title: 'Bad Request', status: 400 })
  t.equal((await off.answer(new Problem(400, 'x', { instance: '/own' }))).instance, '/own')

  const made = await thrower(
    t,
    { instance: (request) => (request.query.broken ? 5 : `urn:request:${request.id}`) },
    { requestIdHeader: 'x-id' }
  )
  t.equal((await made.answer(new Problem(400))).instance, 'urn:request:req-1')
  t.equal((await made.answer(new Problem(400), { query: { broken: '1' } })).instance, '/')
  t.match(made.warnings(), [{ msg: 'The instance callback failed' }])
  t.equal((await made.answer(new Problem(400), { headers: { 'x-id': 'a'.repeat(9000) } })).requestId.length, 200)
})

t.test('debug shows what is hidden, under one member', async (t) => {
  const { respond, warnings } = await thrower(t, { debug: true })
  t.match(warnings(), [{ msg: 'debug is on' }])
  const { debug, ...document } = (await respond(new Error('outer', { cause: new TypeError('inner') }))).json()
  t.match(debug, {
    name: 'Error',
    message: 'outer',
    stack: /plugin\.test/,
    causes: [{ name: 'TypeError', message: 'inner', stack: /at / }]
  })
  t.strictSame(Object.keys(document), ['type', 'title', 'status', 'instance', 'requestId'])
})

t.test('a 5xx is logged once at error, with stack and causes', async (t) => {
  const { answer, errors } = await thrower(t)
  const { requestId } = await answer(
    new Error(SECRET, { cause: errorWith({ code: 'E_IO', cause: { row: 7 } }, 'disk') })
  )
  t.equal(errors().length, 1)
  t.match(errors()[0], {
    reqId: requestId,
    msg: SECRET,
    req: { url: '/' },
    problem: { status: 500 },
    err: { stack: /plugin\.test[^]*caused by: Error: disk/ },
    causes: [{ message: 'disk', code: 'E_IO' }, { message: '{ row: 7 }' }]
  })
})

t.test("a serializer of the app's that throws costs neither the answer nor the line", async (t) => {
  const { app, errors } = await build(t)
  app.get('/', { logSerializers: { err: () => { throw new Error(SECRET) } } }, () => { throw new Error('first') })
  t.equal(problemOf(await app.inject('/')).status, 500)
  t.match(errors(), [{ msg: 'first', causes: [{ stack: /plugin\.test/ }] }])
})

t.test('a 4xx is logged at info, without a stack', async (t) => {
  const { answer, logs } = await thrower(t)
  await answer(httpErrors.notFound('No order', { cause: new Error(SECRET) }))
  const lines = logs.filter((line) => line.problem)
  t.match(lines, [{ level: 30, msg: 'No order', problem: { status: 404 }, causes: [{ message: SECRET }] }])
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

t.test('a wrong option fails registration by name', async (t) => {
  const wrong = {
    debug: ['yes'],
    hideForeignMessages: [1],
    logLevelOf: ['warn'],
    validation: [
      true,
      { status: 500 },
      { maxErrors: 0 },
      { type: 'a b' },
      { title: 1 },
      { thrown: 1 },
      { messages: { de: { a: 1 } } }
    ],
    mappers: [() => {}, [1]],
    extend: [{}],
    onProblem: [1],
    instance: ['/x'],
    requestId: [null],
    traceId: [1],
    challenge: ['', 'a\r\nb'],
    notFound: [0],
    methodNotAllowed: [1],
    rewriteReplies: [1],
    formats: [[], ['yaml'], 'json'],
    messages: [
      [],
      { de_DE: {} },
      { de: 1 },
      { de: { 200: {} } },
      { de: { 'a b': {} } },
      { de: { 404: 'x' } },
      { de: { 404: { detail: 1 } } }
    ],
    typePages: [{ types: [] }, { prefix: 'p', types: [] }, { prefix: '/p', types: [404] }],
    checkRoutes: [true]
  }
  for (const [name, values] of Object.entries(wrong)) {
    for (const value of values) await t.rejects(build(t, { [name]: value }), new RegExp(`options\\.${name}.* must be`))
  }
  await t.rejects(build(t, { methodNotAllowed: true, notFound: false }), /options.methodNotAllowed must be false while/)
  await t.resolves(build(t, { prefix: '/api', database: {}, debug: undefined }), 'unknown keys are ignored')
})
