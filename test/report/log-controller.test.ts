import { once } from 'node:events'
import Fastify from 'fastify'
import t from 'tap'
import problemJson, { httpErrors, reportProblem, serverOptions } from '../../lib'
import { bareApp, build, errorWith, hideSymbol, problemOf, SECRET, thrower } from '../support/app'
import { exchange, get, listen, until } from '../support/wire'

const { LogController } = Fastify
const options = { skip: LogController === undefined && 'needs a Fastify with LogController' }

const problemLines = (logs) => logs.filter(({ problem }) => problem)

t.test("a logController's disableRequestLogging works like the deprecated option", options, async (t) => {
  const isQuiet = ({ url }) => url === '/quiet'
  const cases = [
    [new LogController({ disableRequestLogging: true }), [500]],
    [new LogController({ disableRequestLogging: isQuiet }), [404, 500, 400]],
    [new (class extends LogController { isLogDisabled = isQuiet })(), [404, 500, 400]],
    [new LogController(), [404, 404, 500, 400]]
  ]
  for (const [logController, expected] of cases) {
    const { app, logs } = bareApp(t, { ...serverOptions, logController })
    app.register(async (api) => {
      api.register(problemJson).get('/crash', () => new Error('crash'))
    })
    for (const url of ['/quiet', '/loud', '/crash']) await app.inject(url)
    t.equal(problemOf(await exchange(await listen(app), 'garbage\r\n\r\n')).status, 400)
    t.strictSame(problemLines(logs).map(({ problem }) => problem.status), expected)
  }
})

t.test('a disableRequestLogging function that throws costs neither the answer nor the line', options, async (t) => {
  let isBroken = false
  const logController = new LogController({ disableRequestLogging: () => isBroken && JSON.parse('') })
  const { app, logs } = await build(t, { onProblem () { isBroken = false } }, { logController })
  app.get('/', () => {
    isBroken = true
    return httpErrors.gone()
  })
  t.equal(problemOf(await app.inject('/')).status, 410)
  t.equal(problemLines(logs).length, 1)
})

t.test("the app's own defaultErrorLog is called, and the plugin's line has no text", options, async (t) => {
  function defaultErrorLog (error, request, reply) {
    reply.log.error({ status: reply.statusCode, masked: error.message.replace(SECRET, '***') })
  }
  class Masking extends LogController {}
  Masking.prototype.defaultErrorLog = defaultErrorLog
  const fail = (members = {}) => errorWith({ code: 'DB', cause: new Error(SECRET), ...members }, `password=${SECRET}`)
  for (const logController of [new Masking(), Object.assign(new LogController(), { defaultErrorLog })]) {
    const { app, logs, warnings } = await build(t, {}, { logController })
    app.get('/crash', () => fail())
    app.get('/refused', () => fail({ statusCode: 409, expose: false }))
    app.get('/reported', (request) => reportProblem(fail(), request).title)
    app.get('/late', (_request, { raw }) => {
      raw.write('half')
      throw fail()
    })
    app.get('/left', async ({ socket }, { raw }) => {
      socket.destroy()
      await once(raw, 'close')
      throw fail({ name: 'AbortError' })
    })
    const origin = await listen(app)
    for (const url of ['/crash', '/refused', '/reported', '/unknown', '/late', '/left']) {
      await get(origin, url).catch(() => {})
    }
    await until(() => logs.some(({ msg }) => msg === 'The client went away'))
    t.notMatch(JSON.stringify(logs), SECRET)
    t.strictSame(logs.filter(({ masked }) => masked).map(({ status }) => status), [500, 409, 500, 500, 499])
    t.hasStrict(problemLines(logs)[0], { level: 50, path: '/crash', causes: [{ name: 'Error', code: 'DB' }, {}] })
    t.strictSame([problemLines(logs).length, warnings()], [4, []])
  }
})

t.test('a defaultErrorLog that fails costs nothing, and logLevelOf turns it off', options, async (t) => {
  const broken = () => { throw new Error('Broken') }
  for (const [defaultErrorLog, pluginOptions, expected] of [
    [broken, {}, [1, undefined]],
    [async () => broken(), {}, [1, undefined]],
    [broken, { logLevelOf () {} }, [0, SECRET]]
  ] as any) {
    const logController = Object.assign(new LogController(), { defaultErrorLog })
    const { answer, warnings, errors } = await thrower(t, pluginOptions, { logController })
    t.equal((await answer(new Error(SECRET))).status, 500)
    t.strictSame([warnings().length, errors()[0].err?.message], expected)
  }
})

t.test("a 4xx is logged if Fastify's symbol for the controller is not found", options, async (t) => {
  hideSymbol(t, 'fastify.logController')
  const { answer, logs } = await thrower(t, {}, { logController: new LogController({ disableRequestLogging: true }) })
  await answer(httpErrors.gone())
  t.equal(problemLines(logs).length, 1)
})

t.test('logging code that throws on a request without a route does not end the process', options, async (t) => {
  class Counting extends LogController {
    #ids = []
    incomingRequest (request, reply) {
      this.#ids.push(request.params.id)
      super.incomingRequest(request, reply)
    }
  }
  class Async extends LogController {
    async incomingRequest (request) { request.log.info({ page: request.query.page }, 'incoming request') }
  }
  const setups = {
    serializer: (stream) => ({ logger: { stream, serializers: { req: ({ query }) => ({ page: query.page }) } } }),
    function: () => ({ logController: new LogController({ disableRequestLogging: ({ query }) => 'quiet' in query }) }),
    'private field': () => ({ logController: new Counting() }),
    'async method': () => ({ logController: new Async() })
  }
  for (const [name, setup] of Object.entries(setups)) {
    const results = []
    for (const hasPlugin of [false, true]) {
      const lines = []
      const stream = { write: (line) => lines.push(JSON.parse(line)) }
      const { app } = bareApp(t, { ...hasPlugin && serverOptions, logger: { stream }, ...setup(stream) })
      if (hasPlugin) await app.register(problemJson)
      app.get('/a/:id', () => 'fine')
      const origin = await listen(app)
      const refused = [await get(origin, '/a/%zz'), await get(origin, `/a/${'x'.repeat(200)}`)]
      if (hasPlugin) t.strictSame(refused.map((response) => problemOf(response).status), [400, 414], name)
      lines.length = 0
      await get(origin, '/a/1?page=2')
      const logged = lines.map(({ msg, page, req }) => [msg, page, req?.page])
      results.push([refused.map(({ statusCode }) => statusCode), logged])
    }
    t.strictSame(results[1], results[0], name)
  }
})

t.test('a controller is wrapped once, and hides no exception of an ordinary request', options, async (t) => {
  const logController = new LogController({ disableRequestLogging: ({ url }) => url === '/broken' && JSON.parse('') })
  const { app, logs } = await build(t, {}, { ...serverOptions, logController })
  const { incomingRequest } = logController
  await app.register(async (child) => child.register(problemJson)).get('/a/:id', () => 'fine')
  await build(t, {}, { logController })
  t.equal(logController.incomingRequest, incomingRequest)
  t.throws(() => logController.incomingRequest({ url: '/broken', params: {} }), SyntaxError)
  await get(await listen(app), '/a/%zz')
  t.equal(logs.filter(({ msg }) => msg === 'incoming request').length, 1)
  await t.resolves(build(t, {}, { logController: Object.freeze(new LogController()) }))
})

t.test('without a controller, a req serializer that throws on a bad URL does not end the process', async (t) => {
  // This hides the controller of a newer Fastify from the plugin.
  hideSymbol(t, 'fastify.logController')
  const lines = []
  const serializers = { req: ({ query }) => ({ keys: Object.keys(query) }) }
  const logger = { serializers, stream: { write: (line) => lines.push(JSON.parse(line)) } }
  const { app } = await build(t, {}, { ...serverOptions, logger })
  await app.register(async (child) => child.register(problemJson)).get('/a/:id', () => 'fine')
  const origin = await listen(app)
  t.equal(problemOf(await get(origin, '/a/%zz')).status, 400)
  await get(origin, '/a/1?page=2')
  const requests = lines.filter(({ msg }) => msg === 'incoming request').map(({ req }) => req)
  t.strictSame(requests, [undefined, { keys: ['page'] }])
  t.throws(() => app.log.info({ req: { params: {} } }), TypeError, 'any other request is not guarded')
})
