import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { bareApp, errorWith, problemOf, SECRET } from './support/app'
import { blockOf, blocksOf, moduleOf, readPage as read } from './support/docs'
import { fits, schemaOf } from './support/openapi'
import { get, listen } from './support/wire'

const PAGES = ['README.md', ...readdirSync('docs').filter((name) => name.endsWith('.md')).map((name) => `docs/${name}`)]

const load = (t, source) => import(pathToFileURL(join(t.testdir({ 'block.mjs': source }), 'block.mjs')).href)

/** Runs a block of a page, with `app` and the given names in scope. */
async function appFrom (t, file, heading, scope = {}) {
  const { run } = await load(t, moduleOf(blockOf(file, heading), ['app', ...Object.keys(scope)]))
  const { app } = bareApp(t)
  await scope.before?.(app)
  await run({ app, ...scope })
  return app
}
const recipe = (t, heading, scope?) => appFrom(t, 'docs/recipes.md', heading, scope)
const throwing = (app) => app.get('/:code', (request) => { throw errorWith({ code: request.params.code }) })

function compile (t, files) {
  const directory = t.testdir(files)
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node'.split(' ')
  const paths = Object.keys(files).map((name) => join(directory, name))
  const tsc = require.resolve('typescript/bin/tsc')
  const { stdout, status } = spawnSync(process.execPath, [tsc, ...flags, ...paths], { env: {}, encoding: 'utf8' })
  return { stdout, status }
}

t.test("the README's server gives the README's response", async (t) => {
  const source = blockOf('README.md', 'fastify-problem-json')
    .replace('port: 3000', "port: 0, host: '127.0.0.1'")
    .replace('logger: true', 'logger: false')
  const { app } = await load(t, `${source}\nexport { app }`)
  t.teardown(() => app.close())
  const { statusCode, statusMessage, headers, body } = await get(app.listeningOrigin, '/orders/42')
  t.equal(
    `HTTP/1.1 ${statusCode} ${statusMessage}\ncontent-type: ${headers['content-type']}\n\n${body}\n`,
    blockOf('README.md', 'fastify-problem-json', 'http')
  )
})

t.test("the README's defined type", async (t) => {
  const app = await appFrom(t, 'README.md', 'Define an error once', {
    before: (app) => app.register(require('fastify-problem-json'), { checkRoutes: 'fail' })
  })
  t.has(problemOf(await app.inject({ method: 'POST', url: '/orders' })), {
    status: 409,
    detail: 'Only 3 left.',
    available: 3
  })
})

t.test("the README's client", async (t) => {
  const [server, client] = blocksOf('README.md', 'Define an error once')
  const code = `await app.register(problemJson)\n${server}\nconst url = await listen(app) + '/orders'\n${client}`
  const logged = []
  const { run } = await load(t, moduleOf(code, ['app', 'listen', 'console']))
  await run({ ...bareApp(t), listen, console: { log: (value) => logged.push(value) } })
  t.strictSame(logged, [3])
})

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

t.test('the migration checklist makes every error of an app a problem, and the spec true', async (t) => {
  const Message = { type: 'object', properties: { message: { type: 'string' } } }
  const addOtherRoutes = (app) => app
    .get('/crash', () => { throw new Error(SECRET) })
    .get('/duplicate', () => { throw errorWith({ code: 'ER_DUP_ENTRY' }) })
  const requests = [{ method: 'POST', url: '/login' }, '/crash', '/duplicate', '/a', '/b', '/c']
  async function answersOf (app) {
    const responses = []
    for (const request of requests) responses.push(await app.inject(request))
    return responses
  }

  const { app: before } = bareApp(t)
  await before.register(require('@fastify/rate-limit'), { global: false })
  before.setErrorHandler((error, _request, reply) => {
    reply.code(error.code === 'ER_DUP_ENTRY' ? 409 : error.statusCode ?? 500).send({ message: 'Failed' })
  })
  const preHandler = before.rateLimit({ max: 2, timeWindow: '1 minute' })
  before.setNotFoundHandler({ preHandler }, (_request, reply) => reply.code(404).send({ message: 'Not Found' }))
  before.post('/login', { schema: { response: { 401: Message } } }, (_request, reply) =>
    reply.code(401).send({ message: 'No' })
  )
  const statuses = (await answersOf(addOtherRoutes(before))).map(({ statusCode }) => statusCode)
  t.strictSame(statuses, [401, 500, 409, 404, 404, 429])

  const after = addOtherRoutes(await appFrom(t, 'docs/migrating.md', 'Checklist'))
  const documents = (await answersOf(after)).map(problemOf)
  t.strictSame(documents.map(({ status }) => status), statuses)
  const spec = after.swagger()
  const { responses } = spec.paths['/login'].post
  t.strictSame(Object.keys(responses[401].content), ['application/problem+json'])
  t.ok(documents[0].detail === 'Wrong password' && fits(spec, schemaOf(responses[401]), documents[0]))
  t.ok(fits(spec, schemaOf(spec.paths['/duplicate'].get.responses.default), documents[2]))
})

t.test('what the migration page says of life without sensible', async (t) => {
  const { httpErrors } = require('fastify-problem-json')
  const { app } = bareApp(t)
  await app.register(require('fastify-problem-json'))
  app.get('/public', () => httpErrors.badGateway('Shown'))
  app.get('/hidden', () => httpErrors.badGateway(SECRET, { expose: false }))
  app.get('/changed', () => Object.assign(httpErrors.notFound(), { statusCode: 410 }))
  t.equal(problemOf(await app.inject('/public')).detail, 'Shown')
  t.equal(problemOf(await app.inject('/hidden')).status, 502)
  t.equal(problemOf(await app.inject('/changed')).status, 404)
  t.throws(() => httpErrors.notFound(42), TypeError)
})

t.test('the paths to redact cover every message', async (t) => {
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
  t.notMatch(lines.join(''), SECRET)
})

t.test('log levels', async (t) => {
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

t.test('recipe: ORM errors', async (t) => {
  const app = throwing(await recipe(t, 'Map ORM errors'))
  t.equal(problemOf(await app.inject('/P2025')).status, 404)
  t.has(problemOf(await app.inject('/P2002')), { status: 409, code: 'DUPLICATE' })
})

t.test('recipe: an error tracker', async (t) => {
  const captured = []
  const app = throwing(
    await recipe(t, 'Report 5xx to an error tracker', {
      tracker: { captureException: ({ code }, context) => captured.push([code, context]) }
    })
  )
  await app.inject('/CRASH')
  await app.inject('/no/route')
  t.strictSame(captured, [['CRASH', { tags: { requestId: 'req-1' } }]])
})

t.test('recipe: a timestamp', async (t) => {
  t.match(problemOf(await (await recipe(t, 'Add a timestamp')).inject('/')).timestamp, /^\d{4}-.*Z$/)
})

t.test('recipe: busy', async (t) => {
  const app = await recipe(t, 'Answer "busy" with 429', { queue: { isFull: () => true } })
  const response = await app.inject({ method: 'POST', url: '/exports' })
  t.equal(problemOf(response).status, 429)
  t.equal(response.headers['retry-after'], '30')
})

t.test('recipe: a batch', async (t) => {
  const addOrder = ({ id }) => id === 1 ? { id } : Promise.reject(errorWith({ statusCode: id, expose: false }))
  const app = await recipe(t, 'A batch with one problem for each failed item', { db: { addOrder } })
  const response = await app.inject({ method: 'POST', url: '/orders/batch', payload: [{ id: 1 }, { id: 409 }, {}] })
  t.has(response.json(), [{ order: { id: 1 } }, { problem: { status: 409 } }, { problem: { status: 500 } }])
  t.notMatch(response.body, SECRET)
})

t.test('recipe: a gateway', async (t) => {
  const { app: stock } = bareApp(t)
  let answer
  stock.post('/', (_request, reply) =>
    reply.code(answer.status).type(answer.media).header('retry-after', 30).send(JSON.stringify(answer)))
  const app = await recipe(t, "Pass on another service's problem", { stockUrl: await listen(stock) })
  const media = 'application/problem+json'
  for (const [received, expected] of [
    [{ media, status: 409, type: '/problems/out-of-stock', left: 3 }, { type: '/problems/out-of-stock', left: 3 }],
    [{ media, status: 401, detail: SECRET }, { status: 502 }],
    [{ media: 'text/html', status: 503, detail: SECRET }, { status: 502 }]
  ]) {
    answer = received
    const response = await app.inject({ method: 'POST', url: '/orders' })
    t.has(problemOf(response), expected)
    t.equal(response.headers['retry-after'], expected.status === 502 ? undefined : '30')
  }
})

t.test("the client's line for a proxy's page", async (t) => {
  const code = `import { readProblem } from 'fastify-problem-json/client'\n${blockOf('docs/client.md', 'readProblem')}`
  const { run } = await load(t, moduleOf(`${code}return problem`, ['response']))
  const response = new Response('<h1>502</h1>', { status: 502, statusText: 'Bad Gateway' })
  t.strictSame(await run({ response }), { type: 'about:blank', status: 502, title: 'Bad Gateway' })
})

t.test('recipe: an API beside pages', async (t) => {
  const app = await recipe(t, 'An API beside HTML pages')
  t.equal(problemOf(await app.inject('/api/unknown')).status, 404)
  t.match(await app.inject('/page'), { statusCode: 200, body: '<div' })
})

t.test('recipe: a rate-limited 404', async (t) => {
  const app = await recipe(t, 'Rate-limit unknown routes')
  for (const status of [404, 404, 429]) t.equal(problemOf(await app.inject('/')).status, status)
})

t.test("the old error body's names", async (t) => {
  const app = await appFrom(t, 'docs/migrating.md', "From Fastify's default error body")
  app.get('/', (_request, reply) => reply.internalServerError(errorWith({}).message))
  t.has(problemOf(await app.inject('/')), {
    statusCode: 500,
    error: 'Internal Server Error',
    message: 'Internal Server Error'
  })
})

t.test('old clients keep the members of a rewritten 4xx, and get no others', async (t) => {
  const app = await appFrom(t, 'docs/migrating.md', "From Fastify's default error body")
  const old = { error: 'INVALID_BODY', message: 'Check the form', issues: [{ path: 'name' }] }
  app.get('/sent', (_request, reply) => reply.code(400).send(old))
  app.get('/crash', (_request, reply) => reply.code(500).send({ message: SECRET }))
  app.get('/thrown', () => errorWith({ statusCode: 409, body: { token: SECRET } }, 'Taken'))
  t.has(problemOf(await app.inject('/sent')), { ...old, statusCode: 400, detail: 'Check the form' })
  t.has(problemOf(await app.inject('/crash')), { statusCode: 500, message: 'Internal Server Error' })
  t.has(problemOf(await app.inject('/thrown')), { error: 'Conflict', message: 'Taken' })
})

t.test("the migration page's code compiles under the type providers", async (t) => {
  const page = (heading, language) => blockOf('docs/migrating.md', heading, language)
  const head = (provider, from, schemas) => `
    import Fastify from 'fastify'
    import problemJson from 'fastify-problem-json'
    import { ${provider} } from '${from}'
    ${schemas}
    declare function signIn (password: string): Promise<{ token: string } | undefined>
    const app = Fastify().withTypeProvider<${provider.split(' ').at(-1)}>()
    ${page('Checklist')}
    ${page('Under a type provider', 'ts')}
    ${page("From Fastify's default error body")}`
  const typeBox = `const Login = Type.Object({ password: Type.String() })
    const Session = Type.Object({ token: Type.String() })`
  const files = {
    'typebox-5.mts': head('Type, type TypeBoxTypeProvider', 'type-provider-typebox-5', typeBox),
    'typebox-6.mts': head('Type, type TypeBoxTypeProvider', '@fastify/type-provider-typebox', typeBox),
    'zod.mts': head('type ZodTypeProvider', 'fastify-type-provider-zod', `import { z } from 'zod'
      const Login = z.object({ password: z.string() }), Session = z.object({ token: z.string() })`)
  }
  t.strictSame(compile(t, files), { stdout: '', status: 0 })
})

t.test('the compiler blames the callback of mapError, and not what it matches', async (t) => {
  const code = "import { mapError } from 'fastify-problem-json'\nmapError('X', () => new Error('x'))"
  t.match(compile(t, { 'slip.mts': code }).stdout, /slip\.mts\(2,15\)[^]*'Error' is missing .* from type 'Problem/)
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
