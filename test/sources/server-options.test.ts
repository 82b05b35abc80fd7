import t from 'tap'
import { serverOptions } from '../../lib'
import { bareApp, build, problemOf, SECRET, since } from '../support/app'
import { connect, exchange, get, listen, until } from '../support/wire'

const request = (target, rest = '\r\n') => `GET ${target} HTTP/1.1\r\nhost: x\r\nconnection: close\r\n${rest}`

t.test("a bad URL follows the root registration's options", async (t) => {
  const { app } = await build(t, { extend: () => ({ region: 'eu' }) }, serverOptions)
  app.get('/a/:id', () => 'fine')
  t.has(problemOf(await get(await listen(app), `/a/%zz?token=${SECRET}`)),
    { status: 400, code: 'FST_ERR_BAD_URL', instance: '/a/%25zz', requestId: 'req-1', region: 'eu' })
})

t.test('an over-long parameter, also without a root registration', since(9), async (t) => {
  const { app } = bareApp(t, serverOptions)
  app.get('/a/:id', () => 'fine')
  t.equal(problemOf(await get(await listen(app), `/a/${'x'.repeat(200)}?token=${SECRET}`)).status, 414)
})

t.test('a failed async constraint is a 500', async (t) => {
  const { app, errors } = await build(t, {}, serverOptions)
  app.addConstraintStrategy({
    name: 'tenant',
    storage: () => new Map(),
    deriveConstraint: (_request, _context, done) => done(new Error(SECRET))
  })
  app.get('/', { constraints: { tenant: 'a' } }, () => 'fine')
  t.equal(problemOf(await get(await listen(app))).status, 500)
  t.equal(errors().length, 1)
})

t.test('bytes that are no request get a problem on the socket', async (t) => {
  const http = { connectionsCheckingInterval: 20, headersTimeout: 200 }
  const { app, logs } = await build(t, {}, { ...serverOptions, requestTimeout: 200, http })
  app.post('/', () => 'fine')
  const origin = await listen(app)
  const upload = 'POST / HTTP/1.1\r\nhost: x\r\ncontent-type: text/plain\r\n'
  const cases = [
    [`\x16\x03 ${SECRET}\r\n\r\n`, 400],
    [request('/', `cookie: ${SECRET.repeat(1500)}\r\n\r\n`), 431],
    [`${upload}transfer-encoding: chunked\r\n\r\n1;${'a'.repeat(20000)}`, 413],
    [request(`/?token=${SECRET}`, ''), 408],
    [`${upload}content-length: 9\r\n\r\nhalf`, 408]
  ]
  for (const [bytes, status] of cases) {
    const response = await exchange(origin, bytes)
    t.equal(problemOf(response).status, status)
    t.has(response.headers, { connection: 'close', 'cache-control': 'no-store' })
  }
  t.strictSame(
    logs.filter(({ problem }) => problem).map(({ level, problem }) => [level, problem.status]),
    cases.map(([, status]) => [30, status])
  )
  t.notMatch(JSON.stringify(logs), SECRET)
})

t.test('a response in progress is not written into, and a reset is not answered', async (t) => {
  const { app, logs } = await build(t, {}, serverOptions)
  app.get('/', (_request, reply) => { reply.hijack().raw.write('half') })
  const origin = await listen(app)
  let received = ''
  const [garbled, reset] = [connect(origin), connect(origin).resume()]
  garbled.on('data', (chunk) => { received += chunk }).write('GET / HTTP/1.1\r\nhost: x\r\n\r\n')
  await until(() => received.includes('half'))
  reset.resetAndDestroy()
  garbled.write('garbage\r\n\r\n')
  await until(() => garbled.closed)
  t.notMatch(received, 'problem')
  t.equal(logs.filter(({ problem }) => problem).length, 1)
})

t.test("schemaErrorFormatter gives Fastify's message, without a stack", async (t) => {
  const errorFrom = async (options) => {
    const { app } = bareApp(t, { ...options, ajv: { customOptions: { allErrors: true } } })
    let error
    const schema = { body: { type: 'object', required: ['a'], properties: { b: { type: 'integer' } } } }
    app.post('/', { schema, attachValidation: true }, (request) => { error = request.validationError; return '' })
    await app.inject({ method: 'POST', url: '/', payload: { b: 'x' } })
    return error
  }
  const [ours, theirs] = [await errorFrom(serverOptions), await errorFrom({})]
  t.equal(ours.message, theirs.message)
  t.strictSame([ours, theirs].map(({ stack }) => /\n\s+at /.test(stack)), [false, true])
})
