import cors from '@fastify/cors'
import sensible from '@fastify/sensible'
import t from 'tap'
import problemJson from '../lib'
import { bareApp, build, problemOf, SECRET } from './support/app'

const fine = () => 'fine'

t.test('either order with @fastify/sensible gives the same answers', async (t) => {
  const answers = []
  for (const [first, second] of [[sensible, problemJson], [problemJson, sensible]]) {
    const { app } = bareApp(t)
    await app.register(first).register(second)
    t.equal(app.httpErrors, sensible.httpErrors)
    app.get('/:helper', (request, reply) => reply[request.params.helper](request.query.text))
    const urls = [
      '/notFound?text=Lost',
      `/badGateway?text=${SECRET}`,
      '/contentTooLarge?text=Big',
      '/getHttpError?text=410'
    ]
    answers.push(await Promise.all(urls.map(async (url) => problemOf(await app.inject(url)))))
  }
  t.strictSame(answers[1], answers[0])
  t.strictSame(answers[0].map(({ status }) => status), [404, 502, 413, 410])
})

t.test('the helpers give way to a later decorator of any kind, once', async (t) => {
  const { app } = await build(t)
  app.decorate('httpErrors', 'own').decorate('other', 1)
  app.decorateReply('locked', false).decorateReply('gone', { getter: () => 'got' }).decorateReply('other', 1)
  app.register(async (child) => {
    child.decorate('httpErrors', 'child').decorateReply('conflict', () => 'child')
    child.get('/child', (_request, reply) => [child.httpErrors, reply.conflict()])
  })
  app.get('/conflict', (_request, reply) => reply.conflict())
  app.get('/', (_request, reply) => {
    const before = reply.locked
    reply.locked = true
    return [app.httpErrors, before, reply.locked, reply.gone]
  })
  t.throws(() => app.decorate('httpErrors', 1), { code: 'FST_ERR_DEC_ALREADY_PRESENT' })
  t.throws(() => app.decorateReply('locked', 1), { code: 'FST_ERR_DEC_ALREADY_PRESENT' })

  for (let round = 0; round < 2; round++) t.strictSame((await app.inject('/')).json(), ['own', false, true, 'got'])
  t.strictSame((await app.inject('/child')).json(), ['child', 'child'])
  t.equal(problemOf(await app.inject('/conflict')).status, 409)
})

async function warningsOf (t, setUp) {
  const { app, warnings } = bareApp(t)
  await setUp(app)
  await app.ready()
  return warnings().map(({ msg }) => msg)
}

t.test('routes that came before the plugin get one warning', async (t) => {
  t.match(await warningsOf(t, async (app) => {
    app.get('/a', fine).get('/a/:id/b', fine).get('/files/*', fine).get('*', fine)
    await app.register(async (child) => child.post('/', fine).put('/:id', fine), { prefix: '/jobs' })
    await app.register(problemJson).register(async (child) => child.register(problemJson))
    app.get('/later', fine)
  }), { length: 1, 0: /: GET \/a, GET \/a\/:id\/b, GET \/files\/\*, GET \*, \w+ \/jobs\S* and \d more came before/ })

  t.match(await warningsOf(t, (app) => {
    app.get('/outside', fine).register(async (api) => api.get('/inside', fine).register(problemJson))
  }), { length: 1, 0: /: GET \/inside came before the plugin.* Register the plugin before the routes\.$/ })
})

t.test('a correct app gets no warning', async (t) => {
  const apps = {
    'without await': (app) => { app.register(problemJson).get('/', fine) },
    'outside the scope': (app) => { app.get('/', fine).register(async (api) => api.register(problemJson)) },
    "a route's own handler": (app) => { app.get('/', { errorHandler: fine }, fine).register(problemJson) },
    "a scope's own handler": (app) => {
      app.register(async (pages) => pages.setErrorHandler(fine).get('/', fine)).register(problemJson)
    }
  }
  for (const [name, setUp] of Object.entries(apps)) t.strictSame(await warningsOf(t, setUp), [], name)
})

t.test("the route of @fastify/cors gets no warning, but the app's own OPTIONS route does", async (t) => {
  const withCors = async (app) => { await app.register(cors).register(problemJson) }
  t.strictSame(await warningsOf(t, withCors), [])
  t.strictSame(await warningsOf(t, (app) => { app.register(withCors, { prefix: '/api' }) }), [])
  t.match(await warningsOf(t, (app) => withCors(app.options('/files/*', fine))), [/: OPTIONS \/files\/\* came before/])
})

t.test('without a logger the warning is a process warning', async (t) => {
  const warnings = t.capture(process, 'emitWarning', () => {})
  for (const [logger, count] of [[false, 1], [{ level: 'silent' }, 0], [{ level: 'error' }, 0]]) {
    await bareApp(t, { logger }).app.get('/', fine).register(problemJson).ready()
    const texts = warnings.args().flat()
    t.equal(texts.length, count)
    for (const text of texts) t.match(text, /^fastify-problem-json: GET \/ came before the plugin/)
  }
})

t.test("a child that leaves out its parent's hideForeignMessages gets a warning", async (t) => {
  const warningsFor = (parent, child) => warningsOf(t, async (app) => {
    await app.register(problemJson, parent)
    app.register(async (scope) => { await scope.register(problemJson, child) })
  })
  const hiding = { hideForeignMessages: true }
  t.match(await warningsFor(hiding, {}), [/under "\/" leaves out hideForeignMessages/])
  for (const [parent, child] of [[hiding, hiding], [hiding, { hideForeignMessages: false }], [{}, {}]]) {
    t.strictSame(await warningsFor(parent, child), [])
  }
})

t.test('a key that is nearly an option gets a warning, and any other key none', async (t) => {
  const warningsFor = (options) => warningsOf(t, async (app) => { await app.register(problemJson, options) })
  for (const [key, meant] of Object.entries({
    hideForeignMessage: 'hideForeignMessages',
    hideforeignmessages: 'hideForeignMessages',
    rewriteRepliess: 'rewriteReplies',
    chellenge: 'challenge',
    fromats: 'formats'
  })) {
    const expected = `fastify-problem-json: the option ${key} is unknown and ignored. Did you mean ${meant}?`
    t.strictSame(await warningsFor({ [key]: true }), [expected])
  }
  t.match(await warningsFor({ validation: { maxError: 1 }, documentation: { Exact: true } }), [
    /validation\.maxError is .* maxErrors/, /documentation\.Exact is .* exact/
  ])
  t.strictSame(await warningsFor({ logLevel: 'warn', prefix: '/api', hideForeignMessag: 1, form: 1, db: 1 }), [])
  t.strictSame(await warningsFor({ format: 'pretty', formats: ['json'] }), [], 'beside the option itself')
})

t.test('of two error handlers in one scope, the one that is set later answers', async (t) => {
  t.capture(process, 'emitWarning', () => {})
  const own = (app) => app.setErrorHandler(() => 'own').get('/', () => new Error())
  const setUps = {
    'after await': [async (app) => { await app.register(problemJson).then(() => { own(app) }) }, /^own$/],
    'in after()': [(app) => { app.register(problemJson).after(() => { own(app) }) }, /^own$/],
    'without await': [(app) => { own(app.register(problemJson)) }, /about:blank/]
  }
  for (const [name, [setUp, body]] of Object.entries<any>(setUps)) {
    const { app } = bareApp(t)
    await setUp(app)
    t.match((await app.inject('/')).body, body, name)
  }
})
