import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import { bareApp, errorWith, problemOf, SECRET } from '../support/app'
import { blockOf, moduleOf, readPage as read } from '../support/docs'
import { fits, schemaOf } from '../support/openapi'
import { appFrom, load } from '../support/run-docs'

const PAGES = ['.', 'docs'].flatMap((folder) =>
  readdirSync(folder).filter((name) => name.endsWith('.md')).map((name) => join(folder, name)))

t.test('the guide', async (t) => {
  const blocks = [...read('docs/guide.md').matchAll(/```js\n([^]*?)```/g)].map(([, code]) => code)
  const code = `${blocks.join('').replace('logger: true', 'logger: false')}return { app, explain }`
  const db = {
    findOrder: (id) => id === '1' ? { isPrivate: true } : undefined,
    deleteOrder: () => Promise.reject(errorWith({ code: 'P2025' })),
    hasCustomer: () => true,
    findProduct: () => ({ available: 3, price: SECRET })
  }
  const { app, explain } = await (await load(t, moduleOf(code, ['db']))).run({ db })
  t.teardown(() => app.close())

  const spec = (await app.inject('/openapi.json')).json()
  for (const [method, id, status] of [['get', 1, 403], ['get', 2, 404], ['delete', 1, 404]]) {
    const document = problemOf(await app.inject({ method, url: `/orders/${id}` }))
    t.ok(
      document.status === status &&
        fits(spec, schemaOf(spec.paths['/orders/{id}'][method].responses[status]), document)
    )
  }
  t.equal(await explain(await app.inject({ method: 'POST', url: '/orders', payload: { quantity: 9 } })), 'Only 3 left')
})

t.test("the redaction recipe hides every error's message, and no other", async (t) => {
  const { run } = await load(t, moduleOf(`${blockOf('docs/logging.md', 'Redaction')}return logger`, []))
  const lines = []
  const { app } = bareApp(t, { logger: { ...await run({}), stream: { write: (line) => lines.push(line) } } })
  await app.register(require('fastify-problem-json'))
  const cause = new AggregateError([new Error(SECRET)], SECRET)
  const errors = [
    errorWith({ cause }),
    errorWith({ cause, statusCode: 404, expose: false }),
    Object.freeze(errorWith({ cause }))
  ]
  app.get('/:index', ({ params }) => errors[params.index])
  for (const index of errors.keys()) await app.inject(`/${index}`)
  t.equal(lines.filter((line) => line.includes('"causes"')).length, 3)
  app.log.error(new Error(SECRET))
  t.notMatch(lines.join(''), SECRET)
  const messages = new Set(lines.map((line) => JSON.parse(line).msg))
  t.strictSame([...messages], ['incoming request', 'An error occurred', 'request completed'])
})

t.test('the masking recipe writes one masked line for each problem', async (t) => {
  const { app, logs } = bareApp(t)
  await (await load(t, moduleOf(blockOf('docs/logging.md', 'Masking messages'), ['app']))).run({ app })
  app.get('/:status', ({ params }) => errorWith({ statusCode: Number(params.status) }, `Refused password=${SECRET}`))
  for (const url of ['/401', '/500']) await app.inject(url)
  t.strictSame(logs.filter(({ reason }) => reason).map(({ level, reason }) => `${level} ${reason}`), [
    '30 Error: Refused password=***', '50 Error: Refused password=***'
  ])
  t.notMatch(JSON.stringify(logs), SECRET)
})

t.test('the exceptions to privacy that the manual names', async (t) => {
  const problemJson = require('fastify-problem-json')
  const { app, logs } = bareApp(t)
  await app.register(problemJson)
  app.get('/driver', () => errorWith({ sqlState: '23000', statusCode: 409 }, 'Duplicate entry'))
  app.get('/typed', () => new problemJson.Problem(500, 'Disk full', { type: '/problems/disk', title: 'Disk' }))
  app.get('/files/*', (_request, reply) => reply.callNotFound())
  app.register(async (scope) => {
    await scope.register(problemJson, { hideForeignMessages: true, rewriteReplies: true })
    scope.get('/sent', (_request, reply) => reply.code(400).send({ message: 'From a plugin' }))
  })
  const details = []
  for (const url of ['/driver', '/typed', '/sent', '/files/a']) details.push(problemOf(await app.inject(url)).detail)
  t.strictSame(details, ['Duplicate entry', 'Disk full', 'From a plugin', 'Route not found'])
  t.equal(logs.findLast(({ problem }) => problem).path, '/files/a')
})

t.test('logLevelOf lowers or drops a line, as the page says', async (t) => {
  const { app, logs } = bareApp(t)
  await (await load(t, moduleOf(blockOf('docs/logging.md', 'Log levels'), ['app']))).run({ app })
  app.get('/', (_request, reply) => reply.serviceUnavailable('Later', { code: 'MAINTENANCE' }))
  for (const url of ['/', '/unknown']) await app.inject(url)
  t.strictSame(logs.filter(({ problem }) => problem).map(({ level }) => level), [30])
})

t.test('an SDK that is not on the list', async (t) => {
  class SdkError extends Error { status = 401 }
  const mailer = { send: () => Promise.reject(errorWith({ status: 401 })) }
  const app = await appFrom(t, 'docs/privacy.md', 'SDKs that are not on the list', { SdkError, mailer })
  app.get('/', () => new SdkError(SECRET))
  for (const request of ['/', { method: 'POST', url: '/invitations' }]) {
    t.equal(problemOf(await app.inject(request)).status, 502)
  }
})

t.test('translated validation messages', async (t) => {
  const app = await appFrom(t, 'docs/validation.md', 'Translated messages')
  app.get('/', { schema: { querystring: { type: 'object', required: ['name'] } } }, () => 'fine')
  const document = problemOf(await app.inject({ url: '/', headers: { 'accept-language': 'de' } }))
  t.has(document, { title: 'Ungültige Anfrage', errors: [{ detail: 'fehlt' }] })
})

t.test('messages from ajv-i18n, under Zod', async (t) => {
  const app = await appFrom(t, 'docs/validation.md', 'With ajv-i18n')
  const { z } = require('zod')
  const querystring = z.object({ name: z.string().min(5), age: z.string(), key: z.string().regex(/a/) })
  const { validatorCompiler } = await import('fastify-type-provider-zod')
  app.get('/', { schema: { querystring }, validatorCompiler }, () => 'fine')
  const { errors } = problemOf(await app.inject({ url: '/?name=a&key=b', headers: { 'accept-language': 'de' } }))
  t.match(errors.map(({ detail }) => detail), [/^darf nicht kürzer als 5/, /^muss .* age /, /^muss .*"a"/])
})

t.test("the client's line for a proxy's page", async (t) => {
  const code = `import { readProblem } from 'fastify-problem-json/client'\n${blockOf('docs/client.md', 'readProblem')}`
  const { run } = await load(t, moduleOf(`${code}return problem`, ['response']))
  const response = new Response('<h1>502</h1>', { status: 502, statusText: 'Bad Gateway' })
  t.strictSame(await run({ response }), { type: 'about:blank', status: 502, title: 'Bad Gateway' })
})

t.test('the reference names every option and export', async (t) => {
  const options = [
    ...read('lib/options/types.ts')
      .split('interface ProblemJsonOptions')[1]
      .matchAll(/^ {2}(\w+)\?:/gm)
  ].map(([, name]) => name)
  const exported = ['', '/schema', '/client'].flatMap((entry) => Object.keys(require(`fastify-problem-json${entry}`)))
  const reference = read('docs/reference.md')
  t.ok(options.includes('checkRoutes'))
  // fastify-plugin gives every plugin an alias after its package's name.
  t.strictSame(
    [...options, ...exported].filter((name) => !new RegExp(`\`${name}\\b`).test(reference)),
    ['fastifyProblemJson']
  )
})

t.test('every link between the pages leads somewhere', async (t) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-')
    )
  for (const page of PAGES) {
    for (const [link, path, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path === '' ? page : join(dirname(page), path)
      t.ok(existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor)), `${page}: ${link}`)
    }
  }
})
