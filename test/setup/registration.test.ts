import { execFileSync } from 'node:child_process'
import swagger from '@fastify/swagger'
import t from 'tap'
import problemJson from '../../lib'
import { bareApp, build, problemOf } from '../support/app'

t.test('without await it covers the routes that follow, and those before', async (t) => {
  const { app } = bareApp(t)
  app.get('/before', () => { throw new Error('x') })
  app.register(problemJson)
  app.get('/after', (_request, reply) => reply.gone())
  t.equal(problemOf(await app.inject('/after')).status, 410)
  t.equal(problemOf(await app.inject('/before')).status, 500)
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

t.test('an app that does not load the schema entry point finds no trace in its spec', async (t) => {
  const { app } = await build(t)
  await app.register(swagger, { openapi: {} })
  await app.post('/', { schema: { body: { type: 'object' } }, config: { problems: [404] } }, () => 'fine').ready()
  t.notMatch(app.swagger({ yaml: true }), 'x-problems')
})

const crash = () => { throw new Error('x') }
const fine = () => 'fine'

t.test('inside a prefixed plugin it covers that subtree alone', async (t) => {
  const { app } = bareApp(t)
  app.register(async (api) => { api.register(problemJson).get('/crash', crash) }, { prefix: '/api' })
  app.get('/crash', crash)
  for (const path of ['/crash', '/unknown']) {
    t.equal(problemOf(await app.inject(`/api${path}`)).instance, `/api${path}`)
    t.match((await app.inject(path)).headers['content-type'], 'application/json')
  }
})

t.test("registered again in a child, the child's options hold there", async (t) => {
  const scope = (name) => ({ extend: () => ({ scope: name }) })
  const { app } = await build(t, scope('root'))
  const child = (name) => async (instance) => {
    await instance.register(problemJson, scope(name))
    instance.get(`/${name}/gone`, (_request, reply) => reply.gone())
    instance.get(`/${name}/passed`, (_request, reply) => reply.callNotFound())
  }
  app.register(child('prefixed'), { prefix: '/v2' }).register(child('unprefixed')).get('/crash', crash)
  const scopes = {
    '/crash': 'root',
    '/unknown': 'root',
    '/v2/prefixed/gone': 'prefixed',
    '/v2/prefixed/passed': 'prefixed',
    '/v2/unknown': 'prefixed',
    '/unprefixed/gone': 'unprefixed',
    '/unprefixed/passed': 'unprefixed'
  }
  for (const [path, name] of Object.entries(scopes)) t.equal(problemOf(await app.inject(path)).scope, name, path)
})

t.test('a clash in one scope says what to do', async (t) => {
  await t.rejects(bareApp(t).app.setNotFoundHandler(fine).register(problemJson).ready(), /Pass notFound: false/)
  await t.rejects(
    bareApp(t).app.register(problemJson).register(problemJson).ready(),
    /already registered in this scope/
  )
})

t.test('an unprefixed child of a prefixed scope may register again', async (t) => {
  const { app } = bareApp(t)
  app.register(async (api) => {
    await api.register(problemJson, { extend: () => ({ scope: 'api' }) })
    api.register(async (child) => { await child.register(problemJson) })
  }, { prefix: '/api' })
  t.has(problemOf(await app.inject('/api/unknown')), { status: 404, scope: 'api' })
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

t.test('negotiator is loaded at start-up, and only by an app that needs it', async (t) => {
  const script = `const options = JSON.parse(process.argv[1])
    const app = require('fastify')().register(require('fastify-problem-json'), options)
    app.ready(() => console.log(require.resolve('negotiator') in require.cache))`
  const isLoaded = (options) => execFileSync(
    process.execPath,
    ['-e', script, JSON.stringify(options)]
  ).toString().trim()
  t.strictSame([{}, { formats: ['json', 'html'] }, { messages: {} }].map(isLoaded), ['false', 'true', 'true'])
})
