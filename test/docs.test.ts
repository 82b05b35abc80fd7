import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import { bareApp, errorWith, problemOf } from './support/app'
import { get } from './support/wire'

const read = (file) => readFileSync(file, 'utf8')
const PAGES = ['README.md', ...readdirSync('docs').filter((name) => name.endsWith('.md')).map((name) => `docs/${name}`)]

function blockOf (file, heading, language = 'js') {
  return read(file).split(`# ${heading}\n`)[1].split(`\`\`\`${language}\n`)[1].split('```')[0]
}

const load = (t, source) => import(pathToFileURL(join(t.testdir({ 'block.mjs': source }), 'block.mjs')).href)

/** Runs a block of a page, with `app` and the given names in scope. */
async function appFrom (t, file, heading, scope = {}) {
  const block = blockOf(file, heading)
  const imports = /^import .*$/gm
  const { run } = await load(
    t,
    `import problemJson from 'fastify-problem-json'\n${(block.match(imports) ?? []).join('\n')}
    export async function run ({ app, ${Object.keys(scope)} }) { ${block.replace(imports, '')} }`
  )
  const { app } = bareApp(t)
  await scope.before?.(app)
  await run({ app, ...scope })
  return app
}
const recipe = (t, heading, scope?) => appFrom(t, 'docs/recipes.md', heading, scope)
const throwing = (app) => app.get('/:code', (request) => { throw errorWith({ code: request.params.code }) })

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
  t.strictSame([problemOf(response).status, response.headers['retry-after']], [429, '30'])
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

t.test('recipe: ajv-i18n', async (t) => {
  const app = await recipe(t, 'Translate validation messages')
  app.get('/', { schema: { querystring: { type: 'object', required: ['name'] } } }, () => 'fine')
  const answer = async (language) => problemOf(await app.inject({ url: '/', headers: { 'accept-language': language } }))
  t.match(await answer('de-CH'), {
    title: 'Ungültige Anfrage',
    detail: 'Die Anfrage ist ungültig.',
    errors: [{ pointer: '#/name', detail: /^muss .*name/ }]
  })
  t.has(await answer('en'), { title: 'Bad Request', errors: [{ detail: 'is required' }] })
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
