import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import swagger from '@fastify/swagger'
import { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-node'
import { transformProblems } from 'fastify-problem-json/schema'
import t from 'tap'
import WebSocket from 'ws'
import { blockOf, blocksOf, moduleOf, readPage } from '../support/docs'
import { connect, get, listen, until } from '../support/wire'
import { build, problemOf, SECRET } from './support/app'
import { appFrom as appFromPage, runCode } from './support/docs'
import { binary, runNode, runTool, workspace } from './support/tools'

const PAGE = 'docs/integrations.md'

const appFrom = (t, heading, serverOptions = {}, scope = {}) => appFromPage(t, PAGE, heading, scope, serverOptions)

// fastify-cli takes port 0 for 3000.
async function freePort () {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return String(port)
}

async function startWithCli (t, cwd, ...args) {
  const flags = ['start', '-l', 'info', '-a', '127.0.0.1', '-p', await freePort(), ...args]
  const server = spawn(process.execPath, [binary('fastify'), ...flags], { cwd, env: {} })
  t.teardown(() => server.kill('SIGKILL'))
  let output = ''
  for (const stream of [server.stdout, server.stderr]) stream.on('data', (chunk) => { output += chunk })
  await until(() => /listening at/.test(output) || server.exitCode !== null)
  t.notMatch(output, /"level":[45]0|Error/)
  return /http:\/\/127\.0\.0\.1:\d+/.exec(output)[0]
}

for (const [language, flag, source, built] of [
  ['js', '--lang=js', '', ''],
  ['mjs', '--esm', '', ''],
  ['ts', '--lang=ts', 'src/', 'dist/']
]) {
  t.test(`the ${language} scaffold of fastify-cli`, async (t) => {
    const file = workspace(t)
    await runNode([binary('fastify'), 'generate', 'shop', flag], { cwd: file() })
    const sourceFile = (name) => file(`shop/${source}${name}.${language.slice(-2)}`)
    const edit = (name, from, to) =>
      writeFileSync(sourceFile(name), readFileSync(sourceFile(name), 'utf8').replace(from, to))

    const [plugin, options] = blocksOf(PAGE, 'fastify-cli and autoload', language === 'js' ? 'js' : 'ts')
    writeFileSync(sourceFile('plugins/problem-json'), plugin)
    // The scaffold of an ES module has `export` in front of the declaration.
    edit('app', /(export )?const options.* = \{\s*\}/, options.replace('const options', '$$1const options'))
    edit('routes/root', 'return { root: true }', "return reply.notFound('No order')")
    edit('routes/example/index', "return 'this is an example'", `throw fastify.httpErrors.badGateway('${SECRET}')`)
    if (language === 'ts') await runTool('tsc', '-p', file('shop'))

    const origin = await startWithCli(t, file('shop'), '--options', `${built}app.js`)
    t.has(problemOf(await get(origin)), { status: 404, detail: 'No order' })
    for (const [path, status] of [['/example', 502], ['/unknown', 404], ['/%zz', 400]]) {
      t.equal(problemOf(await get(origin, path)).status, status)
    }
    const withoutOptions = await startWithCli(t, file('shop'), `${built}app.js`)
    t.equal((await get(withoutOptions, '/%zz')).headers['content-type'], 'application/json')
  })
}

t.test('NestJS', async (t) => {
  const main = readPage('test/integration/fixtures/nest-app.mts')
  const file = workspace(t, { 'recipe.mts': blockOf(PAGE, 'NestJS', 'ts'), 'main.mts': main })
  const flags =
    '--strict --skipLibCheck --module nodenext --experimentalDecorators --emitDecoratorMetadata --types node'
  await runTool('tsc', ...flags.split(' '), file('main.mts'))
  const { stdout, stderr } = await runNode([file('main.mjs')])
  const answers = JSON.parse(stdout.split('\n').at(-2)).map(problemOf)
  // The app has no logger, so its one crash goes to stderr, and nothing else does.
  t.match(stderr, /^Request \S+ failed with 500: GET \/crash\nError: hunter2-s3cret\n( +at .*\n)+$/)
  t.has(answers, [
    { status: 403, detail: 'Not yours', code: 'NOT_OWNER' },
    { status: 409, type: '/problems/out-of-stock', available: 3 },
    { status: 500 },
    { status: 502 },
    { status: 401, detail: 'Sign in' },
    { status: 400, detail: 'a is odd, b is odd', code: 'ODD' },
    { status: 404, detail: 'Route not found' },
    { status: 400, errors: [{ pointer: '#/address/zip', code: 'isString', detail: 'zip must be a string' }] },
    { status: 400, code: 'FST_ERR_CTP_INVALID_JSON_BODY' }
  ])
})

t.test('Sentry gets each crash once, and no 4xx', async (t) => {
  const main = readPage('test/integration/fixtures/sentry-app.mjs')
  const recipe = moduleOf(blockOf(PAGE, 'Sentry'), ['app', 'sentryOptions', 'mappers'])
  const file = workspace(t, { 'recipe.mjs': recipe, 'main.mjs': main })
  t.strictSame(JSON.parse((await runNode([file('main.mjs')])).stdout), [
    ['crash', 'req-1'], ['upstream', 'req-3'], ['after a send', null], ['after an event', null], ['kept alive', null]
  ])
})

t.test('server-sent events', async (t) => {
  let events
  async function * prices () {
    yield * events
    throw new Error(SECRET)
  }
  const { app, errors } = await appFrom(t, 'Server-sent events', {}, { prices })
  app.get('/uncaught', { sse: true }, (_request, reply) => reply.sse.send(prices()))
  const origin = await listen(app)
  const options = { headers: { accept: 'text/event-stream' } }

  events = [1]
  const { body } = await get(origin, '/prices', options)
  t.has(JSON.parse(/^data: 1\n\nevent: error\ndata: (.*)\n\n$/.exec(body)[1]), { status: 500, instance: '/prices' })
  t.notMatch(body, SECRET)
  t.strictSame(errors().map(({ err }) => err.message), [SECRET])

  events = [{ data: 1 }]
  t.has(await get(origin, '/uncaught', options), { statusCode: 200, body: 'data: 1\n\n' }, 'it ends cleanly')
  events = []
  t.equal(problemOf(await get(origin, '/prices', options)).status, 500)
})

t.test('WebSocket', async (t) => {
  const handle = (text) => text === 'fine' ? 'ok' : Promise.reject(new Error(SECRET))
  const { app, errors } = await appFrom(t, 'WebSocket', {}, { handle })
  const socket = new WebSocket(`${(await listen(app)).replace('http', 'ws')}/chat`)
  await once(socket, 'open')
  async function ask (text) {
    socket.send(text)
    return JSON.parse((await once(socket, 'message'))[0])
  }
  t.strictSame(await ask('crash'), {
    problem: { type: 'about:blank', title: 'Internal Server Error', status: 500, instance: '/chat', requestId: 'req-1' }
  })
  t.strictSame(await ask('fine'), { result: 'ok' })
  t.hasStrict(errors(), [{ err: { message: SECRET } }])
  socket.terminate()
})

t.test('OpenTelemetry', async (t) => {
  const exporter = new InMemorySpanExporter()
  new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register()
  const requestSpans = () => exporter.getFinishedSpans().filter(({ name }) => name === 'request')
  const { app } = await appFrom(t, 'OpenTelemetry')
  let isWaiting = false
  app.get('/crash', async () => { throw new Error(SECRET) })
  app.get('/wait', ({ signal }) => {
    isWaiting = true
    return sleep(5000, undefined, { signal })
  })
  const origin = await listen(app)

  for (const path of ['/crash', '/unknown']) {
    const { traceId } = problemOf(await get(origin, path))
    await until(() => requestSpans().length === 1)
    t.equal(traceId, requestSpans()[0].spanContext().traceId)
    exporter.reset()
  }
  const socket = connect(origin)
  socket.write('GET /wait HTTP/1.1\r\nhost: x\r\n\r\n')
  await until(() => isWaiting)
  socket.destroy()
  await t.resolves(until(() => requestSpans().length === 1), 'the span ends when the client leaves')
})

t.test('graceful shutdown', async (t) => {
  const { app, errors } = await appFrom(t, 'Graceful shutdown', { return503OnClosing: false })
  let response
  app.addHook('preClose', async () => { response = await get(origin) })
  const origin = await listen(app)
  await app.close()
  t.equal(problemOf(response).code, 'CLOSING')
  t.equal(response.headers['retry-after'], '5')
  t.strictSame(errors(), [])
})

t.test('Vite', async (t) => {
  // This is the least that `vite build` leaves behind.
  const file = workspace(t, {
    'package.json': '{}',
    'dist/client/index.html': '<!-- element -->',
    'dist/server/index.js': ''
  })
  const config = { root: file(), build: { outDir: file('dist'), assetsDir: '' } }
  writeFileSync(file('dist/vite.config.json'), JSON.stringify(config))
  const page = ({ app }) => { throw app.httpErrors.gone('No page') }
  const viteOptions = { root: file(), prepareClient: () => ({ routes: [{ path: '/', default: page }] }) }
  const { app } = await appFrom(t, 'Vite', {}, { viteOptions })
  await app.vite.ready()
  t.has(problemOf(await app.inject('/')), { status: 410, detail: 'No page' })
})

t.test("the FAQ's hook documents the health route of under-pressure", async (t) => {
  const { app } = await build(t)
  await app.register(swagger, { openapi: {}, transformObject: transformProblems })
  const heading = 'How do I document the problem of a route that another plugin declares?'
  await runCode(t, blockOf('docs/faq.md', heading, 'ts'), { app })
  t.strictSame((await app.inject('/status')).json(), { status: 'ok' })
  const { responses } = app.swagger().paths['/status'].get
  t.strictSame(Object.entries<any>(responses).map(([status, { content }]) => `${status} ${Object.keys(content)}`), [
    '200 application/json', '503 application/problem+json', 'default application/problem+json'
  ])
})
