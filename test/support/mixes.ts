import assert from 'node:assert/strict'
import { once } from 'node:events'
import { addAbortSignal, PassThrough, Readable, Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import { httpErrors } from '../../lib'
import { PrivateLogger } from './private-logger'
import { errorWith, SECRET } from './problem'

// The parts of an app that one-answer.test.ts mixes.

/** Each is planted where the logger 'hiding' does not look, or where it hides what it finds. */
export const PLANTED = { path: 'token-in-path', cause: 'sql-in-cause', member: 'key-in-member', body: 'card-in-body' }

export const THROWN = {
  error: () => new Error(SECRET),
  problem: () => httpErrors.notFound('No order', { cause: SECRET }),
  foreign: () => errorWith({ statusCode: 409, password: SECRET }, 'Taken'),
  'status as text': () => errorWith({ status: '401' }),
  'headers without a status': () => errorWith({ headers: { 'x-upstream': SECRET } }),
  'problem with a private cause': () => httpErrors.conflict('Taken', { cause: new Error(PLANTED.cause) }),
  'list of errors': () => new AggregateError([new Error(PLANTED.cause)]),
  string: () => SECRET,
  object: () => ({ password: SECRET, key: PLANTED.member })
}

export const aborted = ({ signal }) => signal.aborted ? undefined : once(signal, 'abort')

const failingStream = (fail) => Readable.from((async function * () { yield fail() })())

// Each gives the options of the route. `fail` throws the mix's value.
export const FAILURES = {
  onRequest: (fail) => ({ onRequest: async () => fail() }),
  preHandler: (fail) => ({ preHandler: () => fail() }),
  handler: (fail) => ({ handler: () => fail() }),
  'async handler': (fail) => ({ handler: () => nextTurn().then(fail) }),
  preSerialization: (fail) => ({ preSerialization: async () => fail() }),
  stream: (fail) => ({ handler: () => failingStream(fail) }),
  callNotFound: () => ({ handler: (_request, reply) => reply.callNotFound() }),
  'helper without return': () => ({ handler: async (_request, reply) => { reply.send(httpErrors.gone()) } })
}

// These end only when the time is up or the client has left.
export const WAITS = {
  'waiting handler': () => ({ handler: ({ signal }) => sleep(10_000, undefined, { signal }) }),
  'waiting stream': () => ({ handler: ({ signal }) => addAbortSignal(signal, new PassThrough()) })
}

// More than a socket takes at once.
const LARGE = 'x'.repeat(4_000_000)

export const SENDS = {
  object: (reply) => reply.send({ ok: true }),
  large: (reply) => reply.send(LARGE),
  redirect: (reply) => reply.redirect('/elsewhere'),
  stream: (reply) => reply.send(Readable.from(['one', 'two'])),
  'failing stream': (reply, fail) => reply.send(failingStream(fail)),
  error: (reply) => reply.send(new Error(SECRET)),
  notFound: (reply) => reply.callNotFound()
}

// The ways in which an app sends, right and wrong. `send` sends what the mix says.
export const SENDERS = {
  returned: (_fail, send) => ({ handler: async (_request, reply) => send(reply) }),
  'not returned': (_fail, send) => ({ handler: async (_request, reply) => { send(reply) } }),
  twice: (_fail, send) => ({
    async handler (_request, reply) {
      send(reply)
      send(reply)
    }
  }),
  'before a result': (_fail, send) => ({
    async handler (_request, reply) {
      send(reply)
      return { second: PLANTED.body }
    }
  }),
  'before a throw': (fail, send) => ({
    async handler (_request, reply) {
      send(reply)
      fail()
    }
  }),
  'and a throw once it is out': (fail, send) => ({
    async handler (_request, reply) {
      await send(reply)
      fail()
    }
  }),
  'from a hook, not returned': (_fail, send) => ({ preHandler: async (_request, reply) => { send(reply) } })
}

// The ways in which an app answers after `work`, which may end when the request has already failed.
// `note` records that the app's code has got this far.
export const LATE_SENDERS = {
  'a chain': (work, send) => ({
    handler (request, reply) {
      work(request).then(() => send(reply), () => reply.code(502).send())
    }
  }),
  'a chain with catch': (work, send, note) => ({
    handler (request, reply) {
      work(request).then(() => send(reply)).catch(() => reply.code(502).send()).then(() => note('resumed'))
    }
  }),
  'a chain with finally': (work, send, note) => ({
    handler (request, reply) {
      work(request).then(() => send(reply), () => reply.code(502).send()).finally(() => note('resumed'))
    }
  }),
  'a returned chain': (work, send, note) => ({
    handler: (request, reply) => work(request).then(() => send(reply)).then(() => { note('resumed') })
  }),
  'await and clean-up': (work, send, note) => ({
    async handler (request, reply) {
      await work(request).catch(() => {})
      await send(reply)
      note(`resumed, and sent is ${reply.sent}`)
    }
  }),
  'a preHandler that refuses': (work, _send, note) => ({
    async preHandler (request, reply) {
      await work(request).catch(() => {})
      return reply.code(403).send()
    },
    handler: async () => note('refused handler')
  })
}

const failLater = (value) => sleep(5).then(() => { throw value })

export const ON_SEND = {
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
  'always rejects': () => [() => failLater(new Error(SECRET))],
  'always rejects with a string': () => [() => failLater(SECRET)],
  'calls back with an error': () => [(_request, _reply, _payload, done) => { setTimeout(done, 5, new Error(SECRET)) }],
  'rejects for an error status': () => [async (_request, { statusCode }) => {
    if (statusCode >= 400) await failLater(new Error(SECRET))
  }],
  'sets the content type again': () => [async (_request, reply) => {
    const type = reply.getHeader('content-type')
    if (type !== undefined) reply.removeHeader('content-type').header('content-type', type)
  }],
  streaming: () => [async (_request, _reply, body) => typeof body === 'string' ? Readable.from([body]) : body]
}

export const RETHROWING_HANDLERS = {
  none: undefined,
  rethrowing: (error) => { throw error },
  'rethrowing later': (error) => nextTurn().then(() => { throw error }),
  crashing: () => { throw new Error(SECRET) }
}

export const SENDING_HANDLERS = {
  sending: (_error, _request, reply) => reply.code(418).send({ own: true }),
  'sending without return': async (_error, _request, reply) => { reply.code(418).send({ own: true }) }
}

export const LOGGERS = {
  none: () => ({}),
  pino: () => ({ logger: { stream: { write () {} } } }),
  hiding: (lines) => ({
    logger: {
      redact: ['req.url'],
      serializers: { err: (error) => ({ type: error?.name }) },
      stream: { write: (line) => lines.push(line) }
    }
  }),
  'a class': () => ({ loggerInstance: new PrivateLogger() })
}

/** Stands still once, after its first chunk, for as long as a busy disk may. */
function slowStore (take) {
  let pause = 350
  return async (chunk) => {
    take(chunk)
    if (pause > 0) await sleep(pause)
    pause = 0
  }
}

const writableOf = (store) => new Writable({ write: (chunk, _encoding, done) => store(chunk).then(() => done()) })

// Each reads a request's body into a slow store, and resolves when the body has ended.
export const READERS = {
  pipeline: (body, take) => pipeline(body, writableOf(slowStore(take))),
  'pipeline with a transform': (body, take) => pipeline(body, new PassThrough(), writableOf(slowStore(take))),
  pipe: (body, take) => once(body.pipe(writableOf(slowStore(take))), 'finish'),
  async iterating (body, take) {
    const store = slowStore(take)
    for await (const chunk of body) await store(chunk)
  },
  pausing (body, take) {
    const store = slowStore(take)
    body.on('data', (chunk) => {
      body.pause()
      store(chunk).then(() => body.resume())
    })
    return once(body, 'end')
  }
}

// How the request fails while its body is still being read.
export const INTERRUPTIONS = {
  'the time runs out': (reading) => ({ handlerTimeout: 50, handler: (request) => reading(request) }),
  'a throw at once': (reading) => ({
    handler (request) {
      reading(request)
      throw httpErrors.conflict()
    }
  }),
  'a later throw': (reading) => ({
    async handler (request) {
      reading(request)
      await sleep(20)
      throw new Error(SECRET)
    }
  })
}

const keyOf = (...tables) => fc.constantFrom(...tables.flatMap(Object.keys))
const seldom = (arbitrary, usual) => fc.oneof({ weight: 3, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary })

const common = {
  thrown: keyOf(THROWN),
  onSend: keyOf(ON_SEND),
  logger: keyOf(LOGGERS),
  leaves: seldom(fc.constant(true), false),
  http2: fc.boolean(),
  subscriber: fc.boolean()
}

/** The request fails, and no one but the plugin answers it. */
export const failingMix = fc.record({
  ...common,
  origin: keyOf(FAILURES, WAITS),
  child: keyOf(RETHROWING_HANDLERS),
  timeout: fc.boolean()
}).filter((mix) => mix.origin in FAILURES || mix.timeout || mix.leaves)
  // The handler's empty result is sent while the app's error handler still waits, before the plugin sees anything.
  .filter((mix) => mix.origin !== 'helper without return' || mix.child !== 'rethrowing later')

/** The app sends something itself. `parent` and `grandparent` are error handlers above the plugin's. */
export const sendingMix = fc.record({
  ...common,
  origin: keyOf(SENDERS),
  sends: keyOf(SENDS),
  child: seldom(keyOf(RETHROWING_HANDLERS, SENDING_HANDLERS), 'none'),
  parent: seldom(keyOf(RETHROWING_HANDLERS, SENDING_HANDLERS), 'none'),
  grandparent: seldom(keyOf(RETHROWING_HANDLERS, SENDING_HANDLERS), 'none'),
  leaves: fc.constant(false)
})

/** The request fails while the app's work is under way, and the app then answers too. */
export const lateMix = fc.record({
  ...common,
  origin: keyOf(LATE_SENDERS),
  sends: keyOf(SENDS),
  // Without a timeout, an earlier hook refuses the request and does not return the reply.
  timeout: fc.boolean(),
  workFails: fc.boolean(),
  lateByMs: fc.constantFrom(0, 2, 40),
  leaves: fc.constant(false)
})

/** The app reads an upload, and the request fails meanwhile. */
export const readingMix = fc.record({
  reader: keyOf(READERS),
  interruption: keyOf(INTERRUPTIONS),
  size: fc.constantFrom(1000, 300_000, 1024 * 1024, 3_000_000),
  http2: fc.boolean(),
  subscriber: fc.constant(false)
})
