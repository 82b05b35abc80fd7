import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import { bareApp, errorWith, problemOf, SECRET } from '../support/app'
import { blockOf, blocksOf, moduleOf, readPage as read, typeScriptOf } from '../support/docs'
import { fits, schemaOf } from '../support/openapi'
import { appFrom, compile, load } from '../support/run-docs'

const PAGES = ['.', 'docs'].flatMap((folder) =>
  readdirSync(folder).filter((name) => name.endsWith('.md')).map((name) => join(folder, name)))

const GUIDE = typeScriptOf('docs/guide.md').join('')

t.test("the guide compiles under both TypeBox providers, and so do the client's and the spec's blocks", async (t) => {
  const db = `declare const db: {
    findOrder: (id: number) => Promise<{ isPrivate: boolean } | undefined>
    addCustomer: (customer: { email: string }) => Promise<object>
    deleteCustomer: (id: number) => Promise<void>
    findProduct: (name: string) => Promise<{ available: number, price: number }>
    addOrder: (order: { product: string, quantity: number }) => Promise<object>
  }\n`
  const files = {
    'typebox-6.mts': db + GUIDE,
    'typebox-5.mts': db + GUIDE.replace('@fastify/type-provider-typebox', 'type-provider-typebox-5'),
    'client.mts': `declare const url: string\n${blocksOf('docs/client.md', 'readProblem', 'ts').join('')}`,
    'openapi.mts': `declare const app: import('fastify').FastifyInstance
      ${blockOf('docs/openapi.md', 'Leaving out default', 'ts')}`
  }
  t.strictSame(compile(t, files, '--noUncheckedIndexedAccess'), { stdout: '', status: 0 })
})

t.test('the guide runs', async (t) => {
  const code = `${GUIDE.replace('logger: true', 'logger: false')}return app`
  const db = {
    findOrder: (id) => id === 1 ? { isPrivate: true } : undefined,
    deleteCustomer: () => Promise.reject(errorWith({ code: '23503' })),
    addCustomer: () => Promise.reject(errorWith({ code: '23505', constraint: 'customers_email_key' })),
    findProduct: () => ({ available: 3, price: SECRET })
  }
  const app = await (await load(t, moduleOf(code, ['db']))).run({ db })
  t.teardown(() => app.close())

  const spec = (await app.inject('/openapi.json')).json()
  for (const [method, path, id, status] of [
    ['get', '/orders', 1, 403], ['get', '/orders', 2, 404], ['delete', '/customers', 1, 409]
  ]) {
    const document = problemOf(await app.inject({ method, url: `${path}/${id}` }))
    t.equal(document.status, status)
    t.ok(fits(spec, schemaOf(spec.paths[`${path}/{id}`][method].responses[status]), document))
  }
})

t.test('a spec without default', async (t) => {
  const app = await appFrom(t, 'docs/openapi.md', 'Leaving out default', {
    before: (app) => app.register(require('fastify-problem-json'))
  })
  await app.get('/', { config: { problems: [404] } }, () => 'fine').ready()
  t.strictSame(Object.keys(app.swagger().paths['/'].get.responses), ['200', '404'])
})

t.test("the privacy page's tables of cases", async (t) => {
  const { app, logs } = bareApp(t)
  await app.register(require('fastify-problem-json'))
  let fail
  app.get('/', (_request, reply) => fail(reply))
  async function answerTo (failure) {
    fail = failure
    const { status, detail } = problemOf(await app.inject('/'))
    return [status, detail !== undefined, logs.findLast(({ problem }) => problem).level]
  }
  const own = (statusCode, members, message = 'Ours') => () => errorWith({ statusCode, ...members }, message)
  const driver = { sqlState: '23000' }
  const cause = errorWith(driver)
  for (const [failure, expected] of [
    [own(401, { headers: { 'www-authenticate': 'Bearer' } }), [401, true, 30]],
    [own(401, { headers: new Headers({ 'www-authenticate': 'Bearer' }) }), [401, true, 30]],
    [own(401, { headers: new Headers() }), [500, false, 50]],
    [own(401, { headers: new Headers({ connection: 'close' }) }), [500, false, 50]],
    [own(401, { headers: { date: 'today' } }), [500, false, 50]],
    [own(401, driver), [500, false, 50]],
    [own(401, { name: 'TypeError' }), [401, false, 40]],
    [own(401, { ...driver, name: 'EntityNotFoundError' }), [401, false, 30]],
    [(reply) => reply.code(409).send(cause), [409, false, 40]],
    [own(409, { cause }, `Failed: ${cause.message}`), [409, false, 40]],
    [own(409, { cause }), [409, true, 30]],
    [own(409, { cause: errorWith({ code: 'ECONNREFUSED' }) }), [409, true, 40]],
    [own(409, { expose: false }), [409, false, 30]],
    [own(409, { syscall: 'open' }), [409, false, 30]],
    [own(409, { ...driver, expose: true }), [409, true, 30]]
  ]) t.strictSame(await answerTo(failure), expected)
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
