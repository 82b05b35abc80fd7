import assert from 'node:assert/strict'
import { channel } from 'node:diagnostics_channel'
import { once } from 'node:events'
import http2 from 'node:http2'
import { addAbortSignal, PassThrough, Readable } from 'node:stream'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import Fastify from 'fastify'
import t from 'tap'
import problemJson, { httpErrors } from '../lib'
import { errorWith, problemOf, SECRET, since } from './support/app'
import { PrivateLogger } from './support/private-logger'
import { connect, get, get2, listen, until } from './support/wire'

const MIXES = Number(process.env.MIXES ?? 400)
const AT_ONCE = 50

const THROWN = {
  error: () => new Error(SECRET),
  problem: () => httpErrors.notFound('No order', { cause: SECRET }),
  foreign: () => errorWith({ statusCode: 409, password: SECRET }, 'Taken'),
  'status as text': () => errorWith({ status: '401' }),
  'headers without a status': () => errorWith({ headers: { 'x-upstream': SECRET } }),
  string: () => SECRET,
  object: () => ({ password: SECRET })
}

const aborted = ({ signal }) => signal.aborted ? undefined : once(signal, 'abort')

// Each gives the options of the route. `fail` throws the mix's value.
const ORIGINS = {
  onRequest: (fail) => ({ onRequest: async () => fail() }),
  preHandler: (fail) => ({ preHandler: () => fail() }),
  handler: (fail) => ({ handler: () => fail() }),
  'async handler': (fail) => ({ handler: () => nextTurn().then(fail) }),
  preSerialization: (fail) => ({ preSerialization: async () => fail() }),
  stream: (fail) => ({ handler: () => Readable.from((async function * () { yield fail() })()) }),
  callNotFound: () => ({ handler: (_request, reply) => reply.callNotFound() }),
  'helper without return': () => ({ handler: async (_request, reply) => { reply.send(httpErrors.gone()) } })
}

// These end only when the time is up or the client has left.
const WAITING_ORIGINS = {
  'waiting handler': () => ({ handler: ({ signal }) => sleep(10_000, undefined, { signal }) }),
  'waiting stream': () => ({ handler: ({ signal }) => addAbortSignal(signal, new PassThrough()) })
}

const ON_SEND = {
  none: () => [],
  sync: () => [(_request, _reply, _payload, done) => done()],
  async: () => [() => nextTurn()],
  slow: (mix) => [async (request) => {
    if (mix.timeout) await aborted(request)
    await sleep(10)
  }],
  'throws once': () => {
    let calls = 0
    return [() => nextTurn().then(() => assert.ok(calls++ > 0, new Error(SECRET)))]
  },
  'always throws': () => [() => { throw new Error(SECRET) }],
  streaming: () => [async (_request, _reply, body) => typeof body === 'string' ? Readable.from([body]) : body]
}

const CHILD_HANDLERS = {
  none: undefined,
  rethrowing: (error) => { throw error },
  'rethrowing later': (error) => nextTurn().then(() => { throw error }),
  crashing: () => { throw new Error(SECRET) }
}

const LOGGERS = {
  none: () => ({}),
  pino: () => ({ logger: { stream: { write () {} } } }),
  'a class': () => ({ loggerInstance: new PrivateLogger() })
}

const keyOf = (...tables) => fc.constantFrom(...tables.flatMap(Object.keys))
const anyMix = fc.record({
  origin: keyOf(ORIGINS, WAITING_ORIGINS),
  thrown: keyOf(THROWN),
  onSend: keyOf(ON_SEND),
  child: keyOf(CHILD_HANDLERS),
  logger: keyOf(LOGGERS),
  timeout: fc.boolean(),
  leaves: fc.constantFrom(false, false, false, true),
  http2: fc.boolean(),
  subscriber: fc.boolean()
}).filter((mix) => mix.origin in ORIGINS || mix.timeout || mix.leaves)
  // The handler's empty result is sent while the app's error handler still waits, before the plugin sees anything.
  .filter((mix) => mix.origin !== 'helper without return' || mix.child !== 'rethrowing later')

// The time runs out only where something waits for that. A race could end differently in the two apps.
function timeoutOf ({ origin, onSend, leaves }) {
  return !leaves && (origin in WAITING_ORIGINS || onSend === 'slow') ? 150 : 60_000
}

async function startApp (mix, { withPlugin }) {
  const ran = new Set()
  const app: any = Fastify({ ...LOGGERS[mix.logger](), http2: mix.http2, forceCloseConnections: true })
  if (withPlugin) await app.register(problemJson)
  const note = (name) => (...args) => {
    ran.add(name)
    args.at(-1)()
  }
  app.addHook('onRequest', async (request) => {
    ran.add('onRequest')
    if (mix.leaves && mix.origin in ORIGINS) await aborted(request)
  })
  for (const hook of [note('first onSend'), ...ON_SEND[mix.onSend](mix), note('last onSend')]) {
    app.addHook('onSend', hook)
  }
  for (const name of ['onError', 'onResponse']) app.addHook(name, note(name))

  function fail () {
    const value = THROWN[mix.thrown]()
    // Plain Fastify ends the process if a hook fails after a value that is no Error.
    throw withPlugin || value instanceof Error ? value : new Error()
  }
  app.get('/', {
    handler: () => ({}),
    ...{ ...ORIGINS, ...WAITING_ORIGINS }[mix.origin](fail),
    errorHandler: CHILD_HANDLERS[mix.child],
    handlerTimeout: mix.timeout ? timeoutOf(mix) : undefined
  })
  return { app, ran, origin: await listen(app) }
}

async function leave (mix, { origin, ran }) {
  const client = mix.http2 ? http2.connect(origin) : connect(origin)
  if (mix.http2) client.request({ ':path': '/' }).on('error', () => {})
  else client.write('GET / HTTP/1.1\r\nhost: x\r\n\r\n')
  await until(() => ran.has('onRequest'))
  client.destroy()
}

async function check (mix, plain, ours) {
  const request = (server) => mix.leaves ? leave(mix, server) : (mix.http2 ? get2 : get)(server.origin)
  const [, response] = await Promise.all([request(plain).catch(() => {}), request(ours)])
  if (!mix.leaves) problemOf(response)
  await sleep(50)
  await until(() => [...plain.ran].every((name) => ours.ran.has(name) || isOnlyForSecondReply(name, mix)))
}

// Plain Fastify starts a second reply in these two cases, and the plugin lets the first one finish.
function isOnlyForSecondReply (hook, { origin, onSend }) {
  if (hook === 'onError') return origin === 'callNotFound' && onSend === 'slow'
  return hook === 'last onSend' && origin === 'helper without return' && onSend === 'throws once'
}

async function checkAll (mixes) {
  const servers = []
  for (const mix of mixes) {
    servers.push([await startApp(mix, { withPlugin: false }), await startApp(mix, { withPlugin: true })])
  }
  const failures = await Promise.all(mixes.map(async (mix, index) => {
    const noAnswer = sleep(10_000, undefined, { ref: false }).then(() => assert.fail('no answer'))
    const outcome = Promise.race([check(mix, ...servers[index]), noAnswer])
    const hooks = () => servers[index].map(({ ran }) => [...ran].join())
    return outcome.then(() => [], ({ message }) => [JSON.stringify({ mix, message, hooks: hooks() })])
  }))
  await Promise.all(servers.flat().map(({ app }) => app.close()))
  return failures.flat()
}

// An uncaught exception or an unhandled rejection fails the test too.
t.test('any mix of failures gives one problem, and runs the hooks that plain Fastify runs', since(12), async (t) => {
  const mixes = fc.sample(anyMix, { seed: 9457, numRuns: MIXES })
  const errorChannel = channel('tracing:fastify.request.handler:error')
  const agent = () => {}
  t.teardown(() => errorChannel.unsubscribe(agent))

  for (const hasSubscriber of [false, true]) {
    if (hasSubscriber) errorChannel.subscribe(agent)
    const remaining = mixes.filter(({ subscriber }) => subscriber === hasSubscriber)
    while (remaining.length > 0) t.strictSame(await checkAll(remaining.splice(0, AT_ONCE)), [])
  }
})
