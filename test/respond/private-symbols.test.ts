import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import t from 'tap'
import problemJson, { httpErrors } from '../../lib'
import { bareApp, build, hideSymbol, problemOf, SECRET } from '../support/app'
import { get, listen } from '../support/wire'

const descriptionsOf = (object) => Object.getOwnPropertySymbols(object).map(({ description }) => description)
const request = async (app, path = '/') => get(await listen(app), path, { signal: AbortSignal.timeout(5000) })
const failOnce = (calls = 0) => () => sleep(1).then(() => { if (calls++ === 0) throw new Error('The hook failed') })

t.test('Fastify has the private symbols that the plugin uses', async (t) => {
  const { app } = bareApp(t)
  const seen = {}
  app.setErrorHandler((_error, _request, reply) => {
    seen.failed = descriptionsOf(reply)
    reply.send()
  })
  app.get('/', (_request, reply) => {
    seen.fresh = descriptionsOf(reply)
    throw new Error()
  })
  await app.inject('/')
  t.equal(descriptionsOf(app).includes('fastify.logController'), Fastify.LogController !== undefined)
  t.ok(seen.fresh.includes('fastify.reply.trailers'))
  t.notOk(seen.fresh.includes('fastify.reply.nextErrorHandler'))
  t.ok(seen.failed.includes('fastify.reply.nextErrorHandler'))
})

t.test("without the symbol for the next error handler, a hook's failure is answered as in Fastify", async (t) => {
  hideSymbol(t, 'fastify.reply.nextErrorHandler')
  const { app: working } = await build(t)
  t.equal(problemOf(await request(working.get('/', { onSend: () => sleep(1) }, () => httpErrors.gone()))).status, 410)

  const { app } = await build(t)
  const { body } = await request(app.get('/', { onSend: failOnce() }, () => httpErrors.gone()))
  t.has(JSON.parse(body), { message: 'The hook failed' })

  const { app: withHandler } = await build(t)
  withHandler.addHook('onSend', failOnce())
  withHandler.setErrorHandler((_error, _request, reply) => { reply.code(418).send('own') })
  t.has(await request(withHandler), { statusCode: 418, body: 'own' })
})

t.test('without the symbol for trailers, a problem keeps them as in Fastify', async (t) => {
  hideSymbol(t, 'fastify.reply.trailers')
  const { app } = await build(t)
  const response = await request(app.get('/', (_request, reply) => reply.trailer('x-time', async () => '1').gone()))
  t.equal(problemOf(response).status, 410)
  t.equal(response.headers.trailer, 'x-time')
})

t.test('two copies of Fastify in one process each get their own symbols', async (t) => {
  const cached = { ...require.cache }
  for (const path in cached) if (path.includes('/node_modules/fastify/')) delete require.cache[path]
  const copy = require('fastify')
  Object.assign(require.cache, cached)
  t.not(copy, Fastify)
  for (const app of [Fastify(), copy(), Fastify()]) {
    await app.register(problemJson)
    app.get('/', { onSend: () => Promise.reject(new Error(SECRET)) }, () => httpErrors.gone())
    t.equal(problemOf(await app.inject('/')).status, 500)
    await app.close()
  }
})

t.test("after a direct call of app.errorHandler, a hook's failure still runs the onError hooks", async (t) => {
  const { app } = await build(t)
  const seen = []
  const onError = async (_request, _reply, { message }) => { seen.push(message) }
  app.get('/', { onSend: failOnce(), onError }, (request, reply) => {
    app.errorHandler(httpErrors.gone(), request, reply)
  })
  t.equal(problemOf(await request(app)).status, 500)
  t.strictSame(seen, ['The hook failed'])
})

t.test("an error handler answers a hook's failure on the 404, also if an onError hook has failed", async (t) => {
  const { app } = bareApp(t)
  app.addHook('onError', async () => { throw new Error(SECRET) }).addHook('onSend', failOnce())
  await app.register(problemJson)
  app.setErrorHandler((_error, _request, reply) => { reply.code(418).send('own') })
  t.has(await request(app), { statusCode: 418, body: 'own' })
})

t.test('a 404 that an error handler has asked for survives a failing hook', async (t) => {
  const { app } = await build(t)
  const errorHandler = (_error, _request, reply) => { reply.callNotFound() }
  app.get('/', { errorHandler, onSend: () => Promise.reject(new Error(SECRET)) }, () => new Error(SECRET))
  t.equal(problemOf(await request(app)).status, 500)
})

t.test("if the plugin's error handler throws, Fastify answers and does not call it again", async (t) => {
  const { app } = await build(t)
  let calls = 0
  app.get('/', (_request, reply) => {
    reply.getHeaders = () => { throw new Error(`Call ${++calls}`) }
    throw httpErrors.gone()
  })
  t.has(JSON.parse((await request(app)).body), { message: 'Call 2' })
  t.equal(calls, 2)
})
