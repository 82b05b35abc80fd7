import t from 'tap'
import { z } from 'zod/v3'
import problemJson, { httpErrors } from 'fastify-problem-json'
import { blockOf, blocksOf } from '../support/docs'
import { listen } from '../support/wire'
import { bareApp, build, errorWith, exactly, problemOf, SECRET } from './support/app'
import { appFrom, runCode } from './support/docs'
import { runTool, workspace } from './support/tools'

const PAGE = 'docs/protocols.md'
const OPT_OUT = "Keep a subtree's own error bodies"

const caught = (promise) => promise.then(() => undefined, (error) => error)

const importORpc = () => Promise.all([
  import('@orpc/server'), import('@orpc/server/fastify'), import('@orpc/client'), import('@orpc/client/fetch')
])

t.test('GraphQL and OAuth keep their formats', async (t) => {
  const { app } = await appFrom(t, PAGE, 'GraphQL, JSON-RPC and OAuth')
  app.addContentTypeParser('application/x-www-form-urlencoded', (_request, _body, done) => done(null))
  const issuer = await listen(app)
  const response = await app.inject({ method: 'POST', url: '/graphql', payload: { query: '{ missing }' } })
  t.match([response.statusCode, response.json()], [400, { data: null, errors: [{ message: /missing/ }] }])

  const oauth = await import('oauth4webapi')
  const server = { issuer, token_endpoint: `${issuer}/token` }
  const client = { client_id: 'dummy' }
  const options = { [oauth.allowInsecureRequests]: true }
  const refusal = await oauth.refreshTokenGrantRequest(server, client, oauth.None(), 'dummy', options)
  t.has(await caught(oauth.processRefreshTokenResponse(server, client, refusal)), {
    error: 'invalid_grant', error_description: 'Revoked'
  })
})

t.test("oRPC's typed errors need the opt-out", async (t) => {
  const [{ os, ORPCError }, { RPCHandler }, { createORPCClient }, { RPCLink }] = await importORpc()
  const order = os.handler(() => { throw new ORPCError('CONFLICT', { data: { left: 3 } }) })
  const handler = new RPCHandler({ order })
  const typedRoutes = async (scope) => {
    scope.all('/rpc/*', async (request, reply) => { await handler.handle(request, reply, { prefix: '/rpc' }) })
  }
  const dataFrom = async (app) =>
    (await caught(createORPCClient<any>(new RPCLink({ url: `${await listen(app)}/rpc` })).order())).data

  const { app: rewriting } = await build(t, { rewriteReplies: true })
  t.equal((await dataFrom(rewriting.register(typedRoutes))).left, undefined)
  const { app } = await appFrom(t, PAGE, OPT_OUT, { typedRoutes })
  app.get('/outside', (_request, reply) => reply.code(404).send())
  t.strictSame(await dataFrom(app), { left: 3 })
  t.equal(problemOf(await app.inject('/outside')).status, 404)
})

t.test('mercurius', async (t) => {
  const [{ default: mercurius }, { GraphQLError }] = [await import('mercurius'), await import('graphql')]
  const thrown = {
    crash: new AggregateError([new Error(SECRET)], SECRET),
    missing: httpErrors.notFound('No order'),
    own: new GraphQLError('Not yours'),
    props: new mercurius.ErrorWithProps('Too late', { code: 'LATE' })
  }
  const schema = `type Query { ${Object.keys(thrown).map((name) => `${name}: String`)} }`
  const Query = Object.fromEntries(Object.entries(thrown).map(([name, error]) => [name, () => { throw error }]))
  const { app: plain } = await build(t)
  await plain.register(mercurius, { schema, resolvers: { Query } })
  const { app, errors } = await appFrom(t, PAGE, 'mercurius', { schema, resolvers: { Query } })
  app.addHook('onRequest', async ({ headers }) => {
    if (headers.fail) throw errorWith({ statusCode: 429, expose: false })
  })
  const ask = (app, query, headers = {}) => app.inject({ method: 'POST', url: '/graphql', payload: { query }, headers })

  t.match((await ask(plain, '{ crash }')).body, SECRET, 'without the recipe')
  const response = await ask(app, '{ crash missing own props }')
  t.has([response.statusCode, response.json().errors], [200, [
    { message: 'Internal Server Error', path: ['crash'], extensions: { problem: { status: 500 } } },
    { message: 'No order', locations: [{ line: 1 }], extensions: { problem: { status: 404 } } },
    { message: 'Not yours' },
    { message: 'Too late', extensions: { code: 'LATE' } }
  ]])
  t.strictSame(errors().map(({ err }) => err.message), [SECRET])
  const refused = await ask(app, '{ own }', { fail: 'yes' })
  t.equal(refused.statusCode, 429)
  t.notMatch(response.body + refused.body, SECRET)
  for (const query of ['{ unknown }', '{']) {
    const [expected, { statusCode, body }] = [await ask(plain, query), await ask(app, query)]
    t.strictSame([statusCode, body], [400, expected.body], query)
  }
})

t.test("mercurius does not quote a resolver's result, but explains the client's mistakes", async (t) => {
  const { GraphQLError, GraphQLScalarType } = await import('graphql')
  const types = { string: 'String', int: 'Int', float: 'Float', boolean: 'Boolean', id: 'ID', role: 'Role', pet: 'Pet' }
  const fields = { ...types, list: '[String]', cat: 'Cat', email: 'Email' }
  const schema = `scalar Email enum Role { ADMIN } type Dog { name: String } type Cat { name: String } union Pet = Dog
    type Query { ${Object.entries(fields).map(([name, type]) => `${name}: ${type}`)} echo(text: String): String }`
  const row = { password: SECRET }
  const resolvers = {
    Query: Object.fromEntries(Object.keys(fields).map((name) => [name, () => name === 'list' ? [row] : row])),
    Email: new GraphQLScalarType({
      name: 'Email',
      serialize (value) { throw new GraphQLError(`Not an email: ${JSON.stringify(value)}`) }
    }),
    Pet: { resolveType: () => 1 },
    Cat: { isTypeOf: () => false }
  }
  const { app, errors } = await appFrom(t, PAGE, 'mercurius', { schema, resolvers })
  const ask = async (query, variables = {}) =>
    (await app.inject({ method: 'POST', url: '/graphql', payload: { query, variables } })).json()

  for (const name of Object.keys(fields)) {
    const answer = await ask(`{ ${name} ${['pet', 'cat'].includes(name) ? '{ __typename }' : ''} }`)
    t.has(answer.errors, [{ message: 'Internal Server Error' }], name)
    t.notMatch(JSON.stringify(answer), SECRET, name)
    t.match(errors().at(-1).err.message, SECRET, name)
  }
  t.match((await ask('{ echo(text: 1) }')).errors, [{ message: /^String cannot represent a non string value: 1/ }])
  const withVariable = await ask('query ($text: String) { echo(text: $text) }', { text: 1 })
  t.match(withVariable.errors, [{ message: /^Variable "\$text" .*String cannot represent/ }])
})

t.test('MCP', async (t) => {
  const { Client } = await import('@modelcontextprotocol/sdk/client/index.js')
  const { StreamableHTTPClientTransport } = await import('@modelcontextprotocol/sdk/client/streamableHttp.js')
  const { StreamableHTTPServerTransport } = await import('@modelcontextprotocol/sdk/server/streamableHttp.js')
  const listOrders = () => Promise.reject(new Error(SECRET))
  const createServer = await runCode(t, `${blockOf(PAGE, 'MCP', 'ts')}return createServer`, { listOrders })
  const { app, errors } = await build(t, { methodNotAllowed: true })
  app.post('/', async (request, reply) => {
    const server = createServer(request)
    server.registerTool('unguarded', {}, listOrders)
    const transport = new StreamableHTTPServerTransport({ enableJsonResponse: true })
    await server.connect(transport)
    await transport.handleRequest(request.raw, reply.hijack().raw, request.body)
  })
  const client = new Client({ name: 'test', version: '1.0.0' })
  await client.connect(new StreamableHTTPClientTransport(new URL(await listen(app))))
  t.teardown(() => client.close())

  t.has(await client.callTool({ name: 'unguarded' }), { isError: true, content: [{ text: SECRET }] })
  t.has(await client.callTool({ name: 'list-orders' }), { isError: true, content: [{ text: 'Internal Server Error' }] })
  t.strictSame(errors().map(({ err }) => err.message), [SECRET])
})

t.test('oRPC', async (t) => {
  const [{ os, ORPCError }, { RPCHandler }, { createORPCClient }, { RPCLink }] = await importORpc()
  const base = await runCode(t, `${blockOf(PAGE, 'oRPC', 'ts')}return base`)
  const failing = (builder, error) => builder.handler(() => { throw error })
  const handler = new RPCHandler({
    unguarded: failing(os, httpErrors.notFound('No order')),
    unguardedCrash: failing(os, new Error(SECRET)),
    missing: failing(base, httpErrors.notFound('No order')),
    crash: failing(base, new Error(SECRET)),
    own: failing(base, new ORPCError('CONFLICT'))
  })
  const { app, errors } = await build(t)
  app.all('/*', async (request, reply) => { await handler.handle(request, reply, { context: { request } }) })
  const client = createORPCClient<any>(new RPCLink({ url: await listen(app) }))

  for (const name of ['unguarded', 'unguardedCrash']) {
    t.has(await caught(client[name]()), { status: 500, message: 'Internal server error' })
  }
  t.has(await caught(client.missing()), { status: 404, message: 'No order', data: { title: 'Not Found' } })
  t.has(await caught(client.crash()), { status: 500, message: 'Internal Server Error' })
  t.has(await caught(client.own()), { status: 409, code: 'CONFLICT' })
  t.strictSame(errors().map(({ err }) => err.message), [SECRET])
})

t.test('tRPC', async (t) => {
  const { TRPCError } = await import('@trpc/server')
  const { createTRPCClient, httpBatchLink, httpLink } = await import('@trpc/client')
  const [formatter, routes] = blocksOf(PAGE, 'tRPC', 'ts')
  const { trpc, createContext } = await runCode(t, `${formatter}return { trpc, createContext }`)
  const failing = (error) => trpc.procedure.query(() => { throw error })
  const router = trpc.router({
    crash: failing(new Error(SECRET)),
    missing: failing(httpErrors.notFound('No order')),
    own: failing(new TRPCError({ code: 'FORBIDDEN', message: 'Not yours' }))
  })

  for (const link of [httpLink, httpBatchLink]) {
    const reported = []
    const { app, errors } = bareApp(t)
    const code = routes.replace('max: 100', 'max: 3').replace('(problemJson)', '(problemJson, { onProblem })')
    await runCode(t, code, { app, router, createContext, onProblem: ({ status }) => reported.push(status) })
    const client = createTRPCClient<any>({ links: [link({ url: `${await listen(app)}/trpc` })] })
    const answerTo = async (name) => {
      const { message, data, meta } = await caught(client[name].query())
      t.notMatch(JSON.stringify(meta.responseJSON), SECRET)
      return [meta.response.status, message, data.problem?.status ?? data.code]
    }
    t.strictSame(await answerTo('crash'), [500, 'Internal Server Error', 500])
    t.strictSame(await answerTo('missing'), [404, 'No order', 404])
    t.strictSame(await answerTo('own'), [403, 'Not yours', 'FORBIDDEN'])
    t.match(await answerTo('own'), exactly([429, /^Rate limit exceeded/, 'TOO_MANY_REQUESTS']))
    t.strictSame(reported, [500, 404])
    t.strictSame(errors().map(({ err }) => err.message), [SECRET])
  }
})

t.test("tRPC does not send a cause's message, but explains invalid input", async (t) => {
  const { TRPCError } = await import('@trpc/server')
  const [formatter, routes] = blocksOf(PAGE, 'tRPC', 'ts')
  const { trpc, createContext } = await runCode(t, `${formatter}return { trpc, createContext }`)
  const cause = new Error(SECRET)
  const failing = (options) => trpc.procedure.query(() => { throw new TRPCError(options) })
  const validated = (schema) => trpc.procedure.input(schema).query(() => 'fine')
  const router = trpc.router({
    gateway: failing({ code: 'BAD_GATEWAY', cause }),
    missing: failing({ code: 'NOT_FOUND', cause }),
    own: failing({ code: 'BAD_GATEWAY', message: 'Payments are down', cause }),
    repeating: failing({ code: 'BAD_REQUEST', message: cause.message, cause }),
    refinement: validated(z.string().refine(() => { throw cause })),
    parsing: validated(z.string().refine(() => JSON.parse(SECRET))),
    refused: validated(() => { throw httpErrors.badRequest('Send a name') }),
    number: validated(z.number())
  })
  const { app, logs } = bareApp(t)
  await runCode(t, routes, { app, router, createContext })

  const cases = [
    ['gateway', 502, /^Bad Gateway$/, 50],
    ['missing', 404, /^Not Found$/, 30],
    ['own', 502, /^Payments are down$/, undefined],
    ['repeating', 500, /^Internal Server Error$/, 50],
    ['refinement', 500, /^Internal Server Error$/, 50],
    ['parsing', 500, /^Internal Server Error$/, 50],
    ['refused', 400, /^Send a name$/, undefined],
    ['number', 400, /Expected number/, undefined],
    ['number', 400, /JSON/, undefined, '{']
  ]
  for (const [name, status, message, level, input = '"x"'] of cases) {
    logs.length = 0
    const response = await app.inject({ url: `/trpc/${name}`, query: { input } })
    t.match([response.statusCode, response.json().error.message], [status, message], name)
    t.notMatch(response.body, SECRET, name)
    t.equal(logs.find((line) => JSON.stringify(line).includes(SECRET))?.level, level, name)
  }
})

t.test('ts-rest', async (t) => {
  const { initClient, initContract } = await import('@ts-rest/core')
  const { initServer } = await import('@ts-rest/fastify')
  const contract = initContract().router({
    order: {
      method: 'POST',
      path: '/orders/:id',
      pathParams: z.object({ id: z.string().max(3) }),
      body: z.object({ name: z.string() }),
      responses: { 409: z.object({ left: z.number() }) }
    }
  })
  const router = initServer().router(contract, {
    async order ({ body }) {
      if (body.name === 'crash') throw new Error(SECRET)
      return { status: 409, body: { left: 3 } }
    }
  })
  const clientOf = async ({ app }) => {
    const client = initClient(contract, { baseUrl: await listen(app) })
    return async (id, body) => (await client.order({ params: { id }, body })).body
  }

  const order = await clientOf(await appFrom(t, PAGE, 'ts-rest', { router }))
  t.has(await order('1', {}), { status: 400, errors: [{ in: 'body', pointer: '#/name', code: 'required' }] })
  t.has(await order('1234', { name: 'tea' }), { status: 400, errors: [{ in: 'path', pointer: '#/id' }] })
  t.hasStrict(await order('1', { name: 'crash' }), { status: 500, detail: undefined })

  const optedOut = await clientOf(await appFrom(t, PAGE, OPT_OUT, { typedRoutes: initServer().plugin(router) }))
  t.strictSame(await optedOut('1', { name: 'tea' }), { left: 3 })
})

t.test('Effect', async (t) => {
  const { app: withMapper } = bareApp(t)
  await runCode(t, blockOf(PAGE, 'Effect', 'ts').replace("'effect'", "'effect-3'"), { app: withMapper })
  for (const [app, name] of [[withMapper, 'effect-3'], [bareApp(t).app.register(problemJson), 'effect']]) {
    const { Effect } = await import(name)
    app.get('/failed', () => Effect.runPromise(Effect.fail(httpErrors.gone('Gone away'))))
    app.get('/thrown', () => Effect.runPromise(Effect.sync(() => { throw httpErrors.gone('Gone away') })))
    app.get('/crash', () => Effect.runPromise(Effect.die(new Error(SECRET))))
    for (const url of ['/failed', '/thrown']) t.has(problemOf(await app.inject(url)), { detail: 'Gone away' }, name)
    t.equal(problemOf(await app.inject('/crash')).status, 500, name)
  }
})

t.test('http-problem-details', async (t) => {
  const { ProblemDocument } = require('http-problem-details')
  const { app } = await appFrom(t, PAGE, 'http-problem-details')
  const members = { type: 'https://example.com/no-credit', title: 'No credit', detail: 'Top up', instance: '/msgs/1' }
  const documents = [new ProblemDocument({ ...members, status: 403 }, { balance: 30 }), new ProblemDocument(members)]
  app.get('/:index', async ({ params }) => { throw documents[params.index] })
  t.has(problemOf(await app.inject('/0')), { ...members, status: 403, balance: 30 })
  t.has(problemOf(await app.inject('/1')), { ...members, status: 500 })
})

t.test('the recipes compile in strict TypeScript', async (t) => {
  const recipe = (heading, page = PAGE) => blocksOf(page, heading, 'ts').join('')
  const [formatter, routes] = blocksOf(PAGE, 'tRPC', 'ts')
  const sources = {
    mercurius: `const schema = '', resolvers = {}\n${recipe('mercurius')}`,
    mcp: `declare function listOrders (): Promise<string>\n${recipe('MCP')}`,
    orpc: recipe('oRPC'),
    trpc: `${formatter}const router = trpc.router({})\n${routes}
      import type { TRPCClientError } from '@trpc/client'
      declare const error: TRPCClientError<typeof router>
      const status: number | undefined = error.data?.problem?.status
      // @ts-expect-error The status is a number, and not any.
      const text: string | undefined = error.data?.problem?.status`,
    'ts-rest': `import { initContract } from '@ts-rest/core'
      const router = initServer().router(initContract().router({}), {})
      ${recipe('ts-rest')}`,
    effect: recipe('Effect').replace("'effect'", "'effect-3'"),
    faq: recipe('How do I document the problem of a route that another plugin declares?', 'docs/faq.md'),
    sql: recipe('A duplicate as a field error', 'docs/databases.md'),
    upload: `declare function store (file: NodeJS.ReadableStream): Promise<void>
      ${recipe('Refused uploads', 'docs/recipes.md')}`
  }
  const head = "import Fastify from 'fastify'\nimport problemJson from 'fastify-problem-json'\nconst app = Fastify()\n"
  const files = Object.entries(sources).map(([name, code]) => [`${name}.mts`, head + code])
  const file = workspace(t, Object.fromEntries(files))
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --types node'.split(' ')
  await t.resolves(runTool('tsc', ...flags, ...files.map(([name]) => file(name))))
})
