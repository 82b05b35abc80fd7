import cors from '@fastify/cors'
import t from 'tap'
import problemJson from '../../lib'
import { bareApp } from '../support/app'

const fine = () => 'fine'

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
