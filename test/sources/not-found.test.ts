import { createServer } from 'node:http'
import cors from '@fastify/cors'
import fastifyStatic from '@fastify/static'
import t from 'tap'
import problemJson, { httpErrors } from '../../lib'
import { bareApp, build, problemOf, SECRET } from '../support/app'
import { get2, listen } from '../support/wire'

t.test('callNotFound in sibling scopes under one prefix', async (t) => {
  const { app } = bareApp(t)
  const prefixes = { first: '/api', second: '/api', third: '/api/' }
  for (const [name, prefix] of Object.entries(prefixes)) {
    app.register(async (scope) => {
      await scope.register(problemJson, { extend: () => ({ name }) })
      scope.get(`/${name}`, (_request, reply) => reply.callNotFound())
    }, { prefix })
  }
  for (const name of Object.keys(prefixes)) t.has(problemOf(await app.inject(`/api/${name}?${SECRET}`)), { name })
  t.has(problemOf(await app.inject('/api/unknown')), { status: 404, name: 'first' })
})

t.test('an unknown route and callNotFound give a 404', async (t) => {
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

const fine = () => 'fine'

t.test('a route outside an unprefixed scope can still call the not-found handler that it set', async (t) => {
  const { app } = bareApp(t)
  app.register(async (child) => { child.register(problemJson) })
  app.get('/', (_request, reply) => reply.callNotFound())
  t.equal(problemOf(await app.inject('/')).status, 404)
})

t.test('notFound: false leaves the handler to the app', async (t) => {
  const { app } = await build(t, { notFound: false })
  app.setNotFoundHandler((request, reply) =>
    request.url.startsWith('/api') ? reply.notFound() : reply.type('text/html').send('<app>')
  )
  t.has(await app.inject('/page'), { statusCode: 200, body: '<app>' })
  t.equal(problemOf(await app.inject('/api/x')).status, 404)
})

t.test('methodNotAllowed answers 405 with Allow where the path exists', async (t) => {
  const { app } = bareApp(t)
  app.get('/early', fine)
  app.register(problemJson, { methodNotAllowed: true })
  app.register(cors).register(fastifyStatic, { root: t.testdir({}) })
  app.get('/orders/:id', fine).put('/orders/:id', fine).post('/orders', fine)
  app.post('/passed', (_request, reply) => reply.callNotFound()).get('/passed', fine)
  app.post('/versioned', { constraints: { version: '1.0.0' } }, fine)
  app.register(async (child) => { child.post('/jobs', fine) }, { prefix: '/v2' })

  const answer = async (method, url, headers = {}) => {
    const response = await app.inject({ method, url, headers })
    return [problemOf(response).status, response.headers.allow]
  }
  t.strictSame(await answer('DELETE', '/orders/42?a=1'), [405, 'GET, HEAD, PUT'])
  t.strictSame(await answer('DELETE', '/early'), [405, 'GET, HEAD'])
  t.strictSame(await answer('PUT', '/orders'), [405, 'POST'])
  t.strictSame(await answer('PUT', '/v2/jobs'), [405, 'POST'])
  t.strictSame(await answer('PUT', '/versioned', { 'accept-version': '1.x' }), [405, 'POST'])
  for (const [method, url] of [
    ['DELETE', '/unknown'],
    ['GET', '/unknown'],
    ['POST', '/passed'],
    ['PUT', '/versioned']
  ]) {
    t.strictSame(await answer(method, url), [404, undefined], `${method} ${url}`)
  }
  t.strictSame(await answer('DELETE', `/orders/${'x'.repeat(200)}`), [404, undefined])
})

t.test('methodNotAllowed follows a host constraint, on HTTP/2 too', async (t) => {
  const { app } = await build(t, { methodNotAllowed: true }, { http2: true })
  const origin = await listen(app.post('/', { constraints: { host: 'shop.example' } }, fine))
  t.equal(problemOf(await get2(origin, '/', { ':authority': 'shop.example' })).status, 405)
  t.equal(problemOf(await get2(origin)).status, 404)
})

t.test('without methodNotAllowed another method is a 404', async (t) => {
  const { app } = await build(t)
  t.equal(problemOf(await app.get('/', fine).inject({ method: 'DELETE', url: '/' })).status, 404)
})

t.test("a child under the prefix / leaves unknown routes to the root's registration", async (t) => {
  const { app } = await build(t)
  app.register(async (child) => {
    await child.register(problemJson, { extend: () => ({ scope: 'child' }) })
    child.addHook('onRequest', async ({ headers }) => {
      if (headers.authorization === undefined) throw httpErrors.unauthorized()
    })
    child.get('/passed', (_request, reply) => reply.callNotFound())
  }, { prefix: '/' })
  t.hasStrict(problemOf(await app.inject('/nope')), { status: 404, scope: undefined })
  t.has(problemOf(await app.inject({ url: '/passed', headers: { authorization: 'x' } })), { scope: 'child' })
})

t.test('prefixes that differ only in the name of a parameter', async (t) => {
  const { app } = bareApp(t)
  for (const name of ['a', 'b']) {
    app.register(async (scope) => {
      await scope.register(problemJson, { extend: () => ({ name }) })
      scope.get(`/${name}`, (_request, reply) => reply.callNotFound())
    }, { prefix: `/t/:${name}` })
  }
  for (const [path, name] of [['/t/1/a', 'a'], ['/t/1/b', 'b'], ['/t/1/unknown', 'a']]) {
    t.has(problemOf(await app.inject(path)), { status: 404, name }, path)
  }
})

t.test('under a prefix that the router cannot extend, the app starts with a warning', async (t) => {
  for (const prefix of ['/:lang?', '/files/*/versions', '/files/*']) {
    const { app, warnings } = bareApp(t)
    await app.register(async (scope) => scope.register(problemJson), { prefix }).ready()
    t.match(warnings(), [{ msg: `unknown routes under the prefix "${prefix}" are not covered` }])
  }

  const { app } = bareApp(t)
  app.register(async (scope) => {
    await scope.register(problemJson)
    scope.get('', ({ params }, reply) => params.lang === 'en' ? httpErrors.gone() : reply.callNotFound())
  }, { prefix: '/:lang?' })
  t.equal(problemOf(await app.inject('/en')).status, 410)
  t.equal(problemOf(await app.inject('/xx')).status, 404)
})

t.test('any other error in setting the not-found handler fails the start, as itself', async (t) => {
  const { app: wrapped } = bareApp(t)
  wrapped.setNotFoundHandler = () => { throw new Error('Refused by a wrapper') }
  await t.rejects(wrapped.register(problemJson).ready(), { message: /^Refused by a wrapper/ })
})

t.test('each app on a shared HTTP server, as after a restart, gets its own handler', async (t) => {
  const server = createServer()
  for (const name of ['first', 'second']) {
    const { app } = bareApp(t, { serverFactory: () => server })
    await app.get('/early', () => 'fine').register(problemJson)
    t.equal(problemOf(await app.inject(`/unknown?token=${SECRET}`)).status, 404, name)
  }
})

t.test('an empty parameter does not show that a path exists', async (t) => {
  const { app } = await build(t, { methodNotAllowed: true })
  app.post('/orders', () => 'fine').get('/orders/:id', () => 'fine')
  t.equal(problemOf(await app.inject({ method: 'POST', url: '/orders/' })).status, 404)
  t.equal(problemOf(await app.inject({ method: 'POST', url: '/orders/1' })).status, 405)
})
