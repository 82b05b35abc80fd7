import t from 'tap'
import { httpErrors } from '../../lib'
import { build, errorWith, problemOf, SECRET, thrower } from '../support/app'
import { get, get2, listen } from '../support/wire'

const ABANDONED = {
  'content-encoding': 'gzip',
  'content-disposition': 'attachment',
  'content-language': 'fr',
  'content-range': 'bytes 0-1/2',
  etag: '"v1"',
  'last-modified': 'Thu, 01 Jan 1970 00:00:00 GMT',
  expires: 'Fri, 01 Jan 2100 00:00:00 GMT',
  'cdn-cache-control': 'max-age=9999',
  age: '60',
  location: '/orders/1',
  trailer: 'digest',
  'x-accel-redirect': '/private.csv'
}
const KEPT = {
  'access-control-allow-origin': '*',
  'content-security-policy': "default-src 'none'",
  'set-cookie': ['a=1', 'b=2'],
  'x-ratelimit-limit': '5',
  vary: 'Origin',
  'retry-after': '3',
  'www-authenticate': 'Basic'
}
const ILLEGAL = {
  'x-break': `a\r\nx-injected: ${SECRET}`,
  'x-wide': '€',
  'x-list': ['fine', 'a\nb'],
  'x-symbol': Symbol('x'),
  'x-null': null,
  'bad name': 'x',
  ':status': '200',
  'content-length': 3,
  'Content-Type': 'text/html',
  'transfer-encoding': 'gzip'
}
const HTTP1_ONLY = {
  connection: 'close',
  'keep-alive': 'timeout=5',
  upgrade: 'h2c',
  te: 'gzip',
  'http2-settings': 'x',
  'proxy-connection': 'close'
}

for (const [protocol, fetchFrom, serverOptions] of [['HTTP/1.1', get, {}], ['HTTP/2', get2, { http2: true }]]) {
  t.test(`${protocol}: a header is kept only if it suits a problem, and can be sent`, async (t) => {
    const { app } = await build(t, {}, serverOptions)
    const planned = {
      ...ABANDONED,
      ...KEPT,
      'content-type': 'text/csv',
      'content-length': '9999',
      'cache-control': 'max-age=9999'
    }
    const illegal = { ...ILLEGAL, ...HTTP1_ONLY, 'retry-after': [1, 2], 'x-padded': ' a ' }
    app.get('/reply', async (_request, reply) => {
      reply.headers(planned)
      throw httpErrors.forbidden()
    })
    app.get('/raw', async (_request, reply) => {
      for (const [name, value] of Object.entries(planned)) reply.raw.setHeader(name, value)
      throw httpErrors.forbidden()
    })
    app.get('/illegal/problem', async () => { throw httpErrors.forbidden('x', { headers: illegal }) })
    app.get('/illegal/error', async () => { throw errorWith({ statusCode: 403, headers: illegal }, 'x') })
    app.get('/illegal/reply', async (_request, reply) => reply.headers(illegal).forbidden())
    app.get('/illegal/success', async (_request, reply) => {
      reply.headers(protocol === 'HTTP/2' ? { upgrade: 'h2c' } : { 'x-break': 'a\nb' })
      return 'fine'
    })
    const origin = await listen(app)

    for (const path of ['/reply', '/raw']) {
      const response = await fetchFrom(origin, path)
      t.equal(problemOf(response).status, 403)
      t.hasStrict(response.headers, { ...KEPT, 'cache-control': 'no-store' }, path)
      t.strictSame(Object.keys(ABANDONED).filter((name) => name in response.headers), [], path)
    }
    for (const path of ['/illegal/problem', '/illegal/error', '/illegal/reply']) {
      const response = await fetchFrom(origin, path)
      t.equal(problemOf(response).status, 403, path)
      t.strictSame(
        Object.keys(response.headers)
          .filter((name) => name.startsWith('x-'))
          .sort(),
        ['x-content-type-options', 'x-padded']
      )
      t.equal(response.headers.upgrade, protocol === 'HTTP/2' ? undefined : 'h2c')
    }
    const failed = await fetchFrom(origin, '/illegal/success')
    t.equal(problemOf(failed).status, 500)
    t.not(failed.statusMessage, 'OK')
  })
}

t.test('a head that failed to be written leaves nothing behind', async (t) => {
  const { app } = await build(t)
  app.get('/empty', async (_request, reply) => { reply.code(204).header('x-bad', 'a\nb') })
  app.get('/chunked', async (_request, reply) => { reply.headers({ 'transfer-encoding': 'chunked', 'x-bad': 'a\nb' }) })
  app.get('/trailer', async (_request, reply) => reply.trailer('x-took', async () => '1').gone())
  const origin = await listen(app)
  for (const path of ['/empty', '/chunked']) t.equal(problemOf(await get(origin, path)).status, 500, path)
  t.equal(problemOf(await get(origin, '/trailer')).status, 410)
})

t.test("a problem's own headers are sent", async (t) => {
  const { respond } = await thrower(t)
  const before = (reply) => reply.header('vary', 'Origin').raw.setHeader('set-cookie', 'a=1')
  const problem = httpErrors.gone('x', {
    headers: { 'Cache-Control': 'max-age=60', Vary: 'Origin, Cookie', 'set-cookie': ['b=2'], location: '/new' }
  })
  for (let round = 0; round < 2; round++) {
    t.hasStrict((await respond(problem, { before })).headers, {
      'cache-control': 'max-age=60',
      vary: 'Origin, Cookie',
      'set-cookie': ['a=1', 'b=2'],
      location: '/new'
    })
  }
  t.strictSame(problem.headers['set-cookie'], ['b=2'])
  t.same([(await respond(problem)).headers['set-cookie']].flat(), ['b=2'])
  t.equal((await respond(problem, { before: (reply) => reply.header('vary', '*') })).headers.vary, '*')
  const range = await respond(httpErrors.rangeNotSatisfiable(), {
    before: (reply) => reply.header('content-range', 'bytes */9')
  })
  t.equal(range.headers['content-range'], 'bytes */9')
})

t.test('challenge fills in WWW-Authenticate on a 401', async (t) => {
  const { respond } = await thrower(t, { challenge: 'Bearer realm="api"' })
  const challengeOf = async (error) => (await respond(error)).headers['www-authenticate']
  t.equal(await challengeOf({ statusCode: 401 }), 'Bearer realm="api"')
  t.equal(await challengeOf(httpErrors.unauthorized('x', { headers: { 'WWW-Authenticate': 'Basic' } })), 'Basic')
  t.equal(await challengeOf(httpErrors.forbidden()), undefined)
})

t.test('no schema, serializer or envelope changes the document', async (t) => {
  const { app } = await build(t, { requestId: false })
  app.setReplySerializer(() => 'default serializer')
  app.addHook('preSerialization', async (_request, _reply, data) => ({ data }))
  const schema = {
    response: { 400: { type: 'object', required: ['other'], properties: { other: { type: 'string' } } } }
  }
  app.get('/', { schema }, async (_request, reply) => {
    reply.serializer(() => 'reply serializer')
    throw httpErrors.badRequest('Wrong')
  })
  t.strictSame(problemOf(await app.inject('/')), {
    type: 'about:blank',
    title: 'Bad Request',
    status: 400,
    detail: 'Wrong',
    instance: '/'
  })
})

t.test("a 409 keeps its location, and a 412 the resource's version", async (t) => {
  const { respond } = await thrower(t)
  const headers = { location: '/orders/1', etag: '"v2"' }
  const before = (reply) => reply.headers(headers)
  for (const [status, expected] of [[409, ['/orders/1', undefined]], [412, [undefined, '"v2"']], [500, []]] as any) {
    const { location, etag } = (await respond(httpErrors.getHttpError(status), { before })).headers
    t.strictSame([location, etag], [expected[0], expected[1]])
  }
  t.equal((await respond(httpErrors.preconditionFailed('Changed', { headers }))).headers.etag, '"v2"')
})
