import t from 'tap'
import problemJson from '../../lib'
import { bareApp, hideSymbol, problemOf, SECRET } from '../support/app'

const crash = () => { throw new Error(SECRET) }

t.test("every route of the plugin's scope is covered, in any order", async (t) => {
  const { app, errors, warnings } = bareApp(t)
  app.get('/root', crash)
  app.post('/invalid', { schema: { body: { type: 'object', required: ['name'] } } }, crash)
  app.get('/hook', { onSend: async () => crash() }, () => 'fine')
  await app.register(async (child) => child.get('/child', crash))
  await app.register(problemJson)
  for (const url of ['/root', '/root', '/child', '/hook']) t.equal(problemOf(await app.inject(url)).status, 500)
  t.strictSame([errors().length, warnings().length], [4, 1])
  t.equal((await app.inject({ method: 'HEAD', url: '/root' })).headers['cache-control'], 'no-store')
  t.equal(problemOf(await app.inject({ method: 'POST', url: '/invalid', payload: {} })).errors.length, 1)
})

t.test("the app's error handlers stay in front, in their order", async (t) => {
  const { app } = bareApp(t)
  const calls = []
  const handler = (name) => function (error, { query }, reply) {
    calls.push(name)
    if (query.answer === name) return reply.code(418).send(name)
    throw error
  }
  app.setErrorHandler(handler('root'))
  await app.register(async (child) => {
    child.setErrorHandler(handler('child')).get('/', { errorHandler: handler('route') }, crash)
  })
  await app.register(problemJson)
  t.equal(problemOf(await app.inject('/')).status, 500)
  t.equal((await app.inject('/?answer=root')).body, 'root')
  t.strictSame(calls, ['route', 'child', 'root', 'route', 'child', 'root'])
})

t.test('a route outside the scope, and another app, keep the default handler', async (t) => {
  const { app } = bareApp(t)
  app.get('/outside', crash)
  await app.register(async (api) => {
    api.get('/inside', crash)
    await api.register(problemJson)
  })
  t.equal(problemOf(await app.inject('/inside')).status, 500)
  for (const one of [app, bareApp(t).app.get('/outside', crash)]) {
    t.equal((await one.inject('/outside')).json().message, SECRET)
  }
})

t.test("an earlier route gets the options of its own scope's registration", async (t) => {
  const { app } = bareApp(t)
  await app.register(problemJson)
  await app.register(async (admin) => {
    admin.get('/', crash)
    await admin.register(problemJson, { extend: () => ({ scope: 'admin' }) })
  })
  t.equal(problemOf(await app.inject('/')).scope, 'admin')
})

t.test("without Fastify's private symbol, nothing changes", async (t) => {
  hideSymbol(t, 'fastify.context')
  const { app } = bareApp(t)
  app.get('/earlier', crash)
  await app.register(problemJson)
  app.get('/later', crash)
  t.equal((await app.inject('/earlier')).json().message, SECRET)
  t.equal(problemOf(await app.inject('/later')).status, 500)
})

t.test("a route outside the scope can borrow the plugin's handler", async (t) => {
  const { app } = bareApp(t)
  let errorHandler
  await app.register(async (api) => {
    await api.register(problemJson, { requestId: false })
    errorHandler = api.errorHandler
  })
  t.has(problemOf(await app.get('/', { errorHandler }, crash).inject('/')), { status: 500, requestId: undefined })
})
