import { once } from 'node:events'
import { createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { gunzipSync } from 'node:zlib'
import basicAuth from '@fastify/basic-auth'
import bearerAuth from '@fastify/bearer-auth'
import circuitBreaker from '@fastify/circuit-breaker'
import compress from '@fastify/compress'
import cors from '@fastify/cors'
import helmet from '@fastify/helmet'
import jwt from '@fastify/jwt'
import multipart from '@fastify/multipart'
import rateLimit from '@fastify/rate-limit'
import fastifyStatic from '@fastify/static'
import underPressure from '@fastify/under-pressure'
import t from 'tap'
import { build, exactly, problemOf, SECRET, thrower } from './support/app'
import { exchange, get, listen } from '../support/wire'

const crash = async () => { throw new Error(SECRET) }

t.test('cors and helmet keep their headers', async (t) => {
  const { app } = await build(t, { formats: ['json', 'text'] })
  await app.register(cors, { origin: true }).register(helmet)
  app.get('/', crash)
  const origin = await listen(app)
  for (const [path, status] of [['/', 500], ['/unknown', 404]]) {
    const response = await get(origin, path, { headers: { origin: 'https://app.example' } })
    t.equal(problemOf(response).status, status)
    t.match(response.headers, exactly({
      'access-control-allow-origin': 'https://app.example',
      vary: /^Origin, Accept$/,
      'content-security-policy': /default-src/,
      'strict-transport-security': /max-age/
    }))
  }
})

t.test('compress compresses a problem', async (t) => {
  const { app } = await build(t)
  await app.register(compress, { threshold: 1 })
  app.get('/', crash)
  const {
    statusCode,
    headers: { 'content-length': _, ...headers },
    bytes
  } = await get(await listen(app), '/', { headers: { 'accept-encoding': 'gzip' } })
  t.equal(problemOf({ statusCode, headers, body: gunzipSync(bytes).toString() }).status, 500)
})

t.test('rate-limit', async (t) => {
  const { app } = await build(t)
  await app.register(rateLimit, { max: 1, timeWindow: 60_000 })
  app.get('/', () => 'fine')
  const origin = await listen(app)
  await get(origin)
  const response = await get(origin)
  t.match(problemOf(response), { status: 429, detail: /Rate limit exceeded/ })
  t.match(response.headers, exactly({ 'retry-after': /^\d+$/, 'x-ratelimit-remaining': '0' }))
})

t.test('jwt and basic-auth', async (t) => {
  const { app } = await build(t, { challenge: 'Bearer' })
  await app.register(jwt, { secret: SECRET }).register(basicAuth, {
    authenticate: { realm: 'shop' },
    validate: async () => {
      throw new Error('Wrong password')
    }
  })
  app.get('/jwt', { onRequest: (request) => request.jwtVerify() }, () => 'fine')
  app.get('/basic', { onRequest: app.basicAuth }, () => 'fine')
  const origin = await listen(app)

  const token = await get(origin, '/jwt')
  t.has(problemOf(token), { status: 401, code: 'FST_JWT_NO_AUTHORIZATION_IN_HEADER' })
  t.equal(token.headers['www-authenticate'], 'Bearer')
  t.equal(problemOf(await get(origin, '/jwt', { headers: { authorization: `Bearer ${SECRET}` } })).status, 401)
  const password = await get(origin, '/basic', { auth: `ann:${SECRET}` })
  t.has(problemOf(password), { status: 401, detail: 'Wrong password' })
  t.match(password.headers['www-authenticate'], /^Basic realm="shop"/)
})

t.test('multipart', async (t) => {
  const { app } = await build(t)
  await app.register(multipart, { limits: { fileSize: 4 } })
  app.post('/', async (request) => (await request.file()).toBuffer())
  const body = new FormData()
  body.append('file', new Blob([SECRET]), 'big.txt')
  const response = await fetch(await listen(app), { method: 'POST', body })
  t.has(
    problemOf({
      statusCode: response.status,
      headers: Object.fromEntries(response.headers),
      body: await response.text()
    }),
    { status: 413, title: 'Content Too Large', code: 'FST_REQ_FILE_TOO_LARGE' }
  )
})

t.test('static', async (t) => {
  const root = t.testdir({ 'a.txt': 'text' })
  const { app } = await build(t)
  await app.register(fastifyStatic, { root, maxAge: '1y' })
  const origin = await listen(app)
  const cases = [
    ['/missing.txt', {}, 404],
    ['/../a.txt', {}, 403],
    ['/a.txt', { range: 'bytes=50-60' }, 416],
    ['/a.txt', { 'if-match': '"other"' }, 412]
  ]
  for (const [path, headers, status] of cases) {
    const response = await get(origin, path, { headers })
    t.equal(problemOf(response).status, status)
    t.equal(response.headers['cache-control'], 'no-store')
    t.equal(response.headers.etag, undefined)
    t.equal(response.body.includes(root), false)
    if (status === 416) t.equal(response.headers['content-range'], 'bytes */4')
  }
})

t.test('under-pressure', async (t) => {
  const { app } = await build(t)
  await app.register(underPressure, {
    healthCheck: async () => false,
    healthCheckInterval: 60_000,
    retryAfter: 7,
    message: SECRET
  })
  app.get('/', () => 'fine')
  const response = await get(await listen(app))
  t.equal(problemOf(response).status, 503)
  t.equal(response.headers['retry-after'], '7')
})

t.test("@fastify/bearer-auth's own 401", async (t) => {
  const { app } = await build(t, { rewriteReplies: true, challenge: 'Bearer' })
  await app.register(bearerAuth, { keys: [SECRET] })
  const response = await app.get('/', () => 'fine').inject('/')
  t.has(problemOf(response), { status: 401, detail: 'missing authorization header' })
  t.equal(response.headers['www-authenticate'], 'Bearer')
})

t.test("circuit-breaker's 503 is sent, and logged once", async (t) => {
  const { app, errors, logs } = await build(t)
  await app.register(circuitBreaker, { threshold: 1, resetTimeout: 1000 })
  app.get('/crash', { preHandler: app.circuitBreaker() }, crash)
  app.get('/slow', { preHandler: app.circuitBreaker({ timeout: 1 }) }, () => sleep(20, 'late'))
  const origin = await listen(app)
  for (const path of ['/crash', '/slow']) {
    logs.length = 0
    t.equal(problemOf(await get(origin, path)).status, 503, path)
    t.equal(errors().length, 1, path)
  }
})

t.test("compress's onUnsupportedEncoding may set a status and throw", async (t) => {
  const { app } = await build(t)
  await app.register(compress, {
    onUnsupportedEncoding (encoding, _request, reply) {
      reply.code(406)
      throw new Error(`No ${encoding} here`)
    }
  })
  const origin = await listen(app.get('/', () => ({})).get('/crash', crash))
  for (const path of ['/', '/crash']) {
    const response = await get(origin, path, { headers: { 'accept-encoding': 'rar' } })
    t.has(problemOf(response), { status: 406, detail: 'No rar here' }, path)
  }
})

t.test('multipart: a refused upload, and bodies that cannot be parsed', async (t) => {
  const { app, errors } = await build(t)
  await app.register(multipart)
  app.post('/', async (request) => (await request.file()).toBuffer())
  app.post('/refused', async (request, reply) => request.file().then(() => reply.unsupportedMediaType()))
  const part = `--x\r\ncontent-disposition: form-data; name="file"; filename="a"\r\n\r\n${'y'.repeat(500_000)}`

  for (const parameters of ['', '; boundary=x', `; boundary=${'x'.repeat(300)}`]) {
    const headers = { 'content-type': `multipart/form-data${parameters}` }
    const response = await app.inject({ method: 'POST', url: '/', headers, payload: part })
    t.match(problemOf(response), { status: 400, detail: /multipart/ })
  }
  t.strictSame(errors(), [])

  const body = `${part}\r\n--x--\r\n`
  const { text } = await exchange(await listen(app), [
    'POST /refused HTTP/1.1', 'host: x', 'content-type: multipart/form-data; boundary=x',
    `content-length: ${body.length}`, '', `${body}GET / HTTP/1.1`, 'host: x', 'connection: close', '', ''
  ].join('\r\n'))
  t.strictSame(text.match(/HTTP\/1\.1 \d+/g), ['HTTP/1.1 415', 'HTTP/1.1 404'])
})

t.test("better-auth's wrong password", async (t) => {
  const { betterAuth } = await import('better-auth')
  const { memoryAdapter } = await import('better-auth/adapters/memory')
  const auth = betterAuth({
    baseURL: 'http://127.0.0.1',
    secret: 'dummy'.repeat(8),
    database: memoryAdapter({ user: [], session: [], account: [], verification: [] }),
    emailAndPassword: { enabled: true },
    telemetry: { enabled: false },
    logger: { disabled: true }
  })
  const { app } = await build(t)
  app.get('/', () => auth.api.signInEmail({ body: { email: 'ann@example.com', password: SECRET } }))
  t.has(problemOf(await app.inject('/')), { status: 401, detail: 'Invalid email or password' })
})

t.test("the errors of better-auth and http-errors keep their text beside headers of the app's", async (t) => {
  const { APIError } = await import('better-auth/api')
  const { answer, respond } = await thrower(t)
  t.has(await answer(new APIError('UNAUTHORIZED', { message: 'No' }, new Headers())), { status: 401, detail: 'No' })

  const headers = { 'www-authenticate': 'Bearer' }
  const response = await respond(require('http-errors')(401, 'Token expired', { headers, error: new Error(SECRET) }))
  t.has(problemOf(response), { status: 401, detail: 'Token expired' })
  t.has(response.headers, headers)
})

t.test('checkRoutes allows a status that a spec-first route documents with only a description', async (t) => {
  const responses = { 200: { description: 'An order' }, 404: { description: 'No such order' } }
  for (const addEmptySchema of [false, true]) {
    const { app } = await build(t, { checkRoutes: 'fail' })
    await app.register((await import('fastify-openapi-glue')).default, {
      addEmptySchema,
      specification: {
        openapi: '3.0.3',
        info: { title: 'Shop', version: '1' },
        paths: { '/': { get: { operationId: 'read', responses } } }
      },
      serviceHandlers: { read: (request, reply) => reply.getHttpError(request.query.status) }
    })
    t.equal(problemOf(await app.inject('/?status=404')).status, 404)
    t.equal(problemOf(await app.inject('/?status=409')).status, addEmptySchema ? 500 : 409)
  }
})

t.test("an outage behind openapi-glue's 401 is logged", async (t) => {
  const { app, warnings } = await build(t)
  const closed = createServer().listen(0, '127.0.0.1')
  await once(closed, 'listening')
  const url = `http://127.0.0.1:${closed.address().port}`
  await once(closed.close(), 'close')

  await app.register((await import('fastify-openapi-glue')).default, {
    specification: {
      openapi: '3.0.3',
      info: { title: 'Shop', version: '1' },
      components: { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'key' } } },
      paths: { '/': { get: { operationId: 'read', security: [{ key: [] }], responses: { 200: { description: '' } } } } }
    },
    serviceHandlers: { read: () => 'never' },
    securityHandlers: { key: () => fetch(url) }
  })
  t.equal(problemOf(await app.inject('/')).status, 401)
  t.strictSame(warnings().map(({ causes }) => causes.at(-1).code), ['ECONNREFUSED'])
})
