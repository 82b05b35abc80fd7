import Fastify from 'fastify'
import problemJson, { httpErrors } from 'fastify-problem-json'
import t from 'tap'
import { bareApp, errorWith, problemOf, since } from '../support/app'
import { blockOf, moduleOf, typeScriptOf } from '../support/docs'
import { appFrom, compile, load } from '../support/run-docs'

const PAGE = 'docs/faq.md'

const answerTo = (question) => blockOf(PAGE, question, 'ts')

async function run (t, code, scope) {
  return (await load(t, moduleOf(code, Object.keys(scope)))).run(scope)
}

t.test('FAQ: an error handler of your own', since(4), async (t) => {
  const strict = () => bareApp(t, { allowErrorHandlerOverride: false }).app
  const app = strict()
  const routes = async (scope) => { scope.get('/:code', ({ params }) => errorWith(params)) }
  await run(t, answerTo('Can I keep my own error handler?'), { app, routes })
  t.has(await app.inject('/SESSION_EXPIRED'), { statusCode: 302, headers: { location: '/login' } })
  t.equal(problemOf(await app.inject('/OTHER')).status, 500)
  await t.rejects(strict().setErrorHandler(() => {}).register(problemJson).ready(), /already set in this scope/)
})

t.test('FAQ: a single-page app', async (t) => {
  const app = await appFrom(t, PAGE, 'How do I serve a single-page app, or keep my not-found handler?')
  t.equal(problemOf(await app.inject('/api/unknown')).status, 404)
  t.match(await app.inject('/page'), { statusCode: 200, body: '<div' })

  const { app: later } = bareApp(t)
  await later.register(problemJson)
  t.throws(() => later.setNotFoundHandler(() => {}), /Not found handler already set/)
  const earlier = bareApp(t).app.setNotFoundHandler(() => {})
  await t.rejects(earlier.register(problemJson).ready(), /this scope already has a not-found handler/)
})

const HOOK = answerTo('Why is an unknown route now a 401 or a 500?')

for (const [code, status] of [[HOOK, 404], [HOOK.replace('if (request.is404) return', ''), 500]]) {
  t.test(`FAQ: the hooks of a child scope run for an unknown route (${status})`, async (t) => {
    const { app } = bareApp(t)
    await app.register(async (scope) => {
      await run(t, code, { app: scope, authenticate: () => Promise.reject(httpErrors.unauthorized()) })
      scope.get('/orders', () => [])
    })
    t.equal(problemOf(await app.inject('/unknown')).status, status)
    t.equal(problemOf(await app.inject('/orders')).status, 401)
  })
}

const list = { type: 'array', items: { type: 'object' } }

for (const [heading, before, after] of [
  [
    'How do I get all validation errors?',
    ['#/a/0 must be an object'],
    ['#/a/0 must be an object', '#/b/0 must be an object']
  ],
  ['Why does `null` for a list point at item 0?', ['#/a/0 must be an object'], ['#/a must be an array']]
]) {
  t.test(`FAQ: ${heading}`, async (t) => {
    const { app: configured } = await run(t, `${answerTo(heading)}return { app }`, { Fastify })
    const entries = []
    for (const app of [Fastify(), configured]) {
      t.teardown(() => app.close())
      await app.register(problemJson)
      app.post('/', { schema: { body: { type: 'object', properties: { a: list, b: list } } } }, () => 'fine')
      const { errors } = problemOf(await app.inject({ method: 'POST', url: '/', payload: { a: null, b: null } }))
      entries.push(errors.map(({ pointer, detail }) => `${pointer} ${detail}`))
    }
    t.strictSame(entries, [before, after])
  })
}

t.test('FAQ: debug, and a registration inside a plugin', async (t) => {
  const { app } = bareApp(t)
  const crash = () => new Error('Crash')
  await app.register(async (scope) => { await scope.register(problemJson, { debug: true }).get('/inside', crash) })
  t.equal(problemOf(await app.get('/outside', crash).inject('/inside')).debug.message, 'Crash')
  t.equal((await app.inject('/outside')).json().message, 'Crash')
})

t.test('FAQ: the blocks compile', async (t) => {
  const head = `import Fastify, { type FastifyPluginAsync, type FastifyRequest } from 'fastify'
    import problemJson from 'fastify-problem-json'
    declare const routes: FastifyPluginAsync
    declare function authenticate (request: FastifyRequest): Promise<void>\n`
  // The block for @fastify/under-pressure is compiled where that package is installed.
  const blocks = typeScriptOf(PAGE).filter((code) => !code.includes('under-pressure'))
  const files = blocks.map((code, index) =>
    [`${index}.mts`, head + (code.includes('const app') ? '' : 'const app = Fastify()\n') + code])
  t.equal(files.length, 5)
  t.strictSame(compile(t, Object.fromEntries(files), '--noUncheckedIndexedAccess'), { stdout: '', status: 0 })
})
