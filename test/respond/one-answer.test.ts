import assert from 'node:assert/strict'
import { createHash } from 'node:crypto'
import { channel } from 'node:diagnostics_channel'
import { once } from 'node:events'
import http2 from 'node:http2'
import { setTimeout as sleep } from 'node:timers/promises'
import fc from 'fast-check'
import Fastify from 'fastify'
import t from 'tap'
import problemJson, { isProblem } from '../../lib'
import { bareApp, build, errorWith, problemOf, SECRET, since } from '../support/app'
import { crashesOfApp, recordCrashes } from '../support/crashes'
import {
  aborted, failingMix, FAILURES, INTERRUPTIONS, LATE_SENDERS, lateMix, LOGGERS, ON_SEND, PLANTED, READERS, readingMix,
  RETHROWING_HANDLERS, SENDERS, SENDING_HANDLERS, sendingMix, SENDS, THROWN, WAITS
} from '../support/mixes'
import { connect, get, get2, listen, until } from '../support/wire'

// Each mix is played on plain Fastify and with the plugin. Plain Fastify is the oracle.

const MIXES = Number(process.env.MIXES ?? 400)
const AT_ONCE = 50
const PATH = `/${PLANTED.path}`

const ERROR_HANDLERS = { ...RETHROWING_HANDLERS, ...SENDING_HANDLERS }

// The time runs out only where something waits for that. A race could end differently in the two apps.
function timeoutOf ({ origin, onSend, leaves }) {
  return !leaves && (origin in WAITS || origin in LATE_SENDERS || onSend === 'slow') ? 150 : 60_000
}

async function startApp (mix, { withPlugin }) {
  const seen = { ran: new Set(), errors: [], lines: [], upload: { hash: createHash('sha1'), bytes: 0 } }
  const crashes = []
  const logging = LOGGERS[mix.logger ?? 'none'](seen.lines)
  const app: any = Fastify({ ...logging, http2: mix.http2, forceCloseConnections: true })
  setErrorHandler(app, mix.grandparent, seen)
  app.register(async (parent) => {
    setErrorHandler(parent, mix.parent, seen)
    parent.register(async (scope) => {
      if (withPlugin) await scope.register(problemJson)
      if (mix.reader !== undefined) return addUploadRoute(scope, mix, seen.upload)
      addHooks(scope, mix, seen)
      addRoute(scope, mix, withPlugin, seen)
    })
  })
  app.server.prependListener('request', () => crashesOfApp.enterWith(crashes))
  // An app that has crashed leaves its request open, and would never close.
  const sockets = []
  app.server.on('connection', (socket) => sockets.push(socket))
  function close () {
    for (const socket of sockets) socket.destroy()
    return app.close()
  }
  return { ...seen, close, crashes, origin: await listen(app) }
}

function setErrorHandler (app, name, { errors }) {
  if (ERROR_HANDLERS[name] === undefined) return
  app.setErrorHandler((error, request, reply) => {
    errors.push(error)
    return ERROR_HANDLERS[name](error, request, reply)
  })
}

function addUploadRoute (app, mix, upload) {
  function take (chunk) {
    upload.bytes += chunk.length
    upload.hash.update(chunk)
  }
  const reading = ({ body }) => READERS[mix.reader](body, take)
    .then(() => { upload.outcome = 'resolved' }, ({ code }) => { upload.outcome = code })
  app.addContentTypeParser('image/png', (_request, body, done) => done(null, body))
  app.post('/', INTERRUPTIONS[mix.interruption](reading))
}

function addHooks (app, mix, { ran, errors }) {
  const note = (name) => (...args) => {
    ran.add(name)
    args.at(-1)()
  }
  app.addHook('onRequest', async (request, reply) => {
    ran.add('onRequest')
    const { send } = reply
    reply.send = (payload) => {
      if (payload instanceof Error) errors.push(payload)
      return send.call(reply, payload)
    }
    if (mix.leaves && mix.origin in FAILURES) await aborted(request)
  })
  for (const hook of [note('first onSend'), ...ON_SEND[mix.onSend](mix), note('last onSend')]) {
    app.addHook('onSend', hook)
  }
  for (const name of ['onError', 'onResponse']) app.addHook(name, note(name))
}

function addRoute (app, mix, withPlugin, { ran }) {
  function fail () {
    const value = THROWN[mix.thrown]()
    // Plain Fastify sends a value that is no Error as an ordinary body.
    throw withPlugin || value instanceof Error ? value : new Error()
  }
  const send = (reply) => SENDS[mix.sends](reply, fail)
  app.get('/:token', {
    handler: () => ({}),
    ...mix.origin in LATE_SENDERS
      ? lateRoute(mix, send, (name) => ran.add(name))
      : { ...FAILURES, ...WAITS, ...SENDERS }[mix.origin](fail, send),
    errorHandler: ERROR_HANDLERS[mix.child],
    handlerTimeout: mix.timeout ? timeoutOf(mix) : undefined
  })
}

function lateRoute (mix, send, note) {
  async function work (request) {
    note('working')
    if (mix.timeout) await aborted(request)
    if (mix.lateByMs > 0) await sleep(mix.lateByMs)
    if (mix.workFails) throw new Error(SECRET)
  }
  const preValidation = async (_request, reply) => { reply.send(errorWith({ statusCode: 401 }, 'No token')) }
  return { ...LATE_SENDERS[mix.origin](work, send, note), preValidation: mix.timeout ? [] : preValidation }
}

async function leave (mix, { origin, ran }) {
  const client = mix.http2 ? http2.connect(origin) : connect(origin)
  if (mix.http2) client.request({ ':path': PATH }).on('error', () => {})
  else client.write(`GET ${PATH} HTTP/1.1\r\nhost: x\r\n\r\n`)
  await until(() => ran.has('onRequest'))
  client.destroy()
}

/** The whole response, or `undefined` if it is cut or the app has crashed. */
async function request (mix, server) {
  if (mix.leaves) return leave(mix, server)
  const response = (mix.http2 ? get2 : get)(server.origin, PATH).catch(() => undefined)
  let isSettled = false
  response.then(() => { isSettled = true })
  await until(() => isSettled || server.crashes.length > 0)
  return isSettled ? response : undefined
}

async function checkFailure (mix, plain, ours) {
  const [, response] = await Promise.all([request(mix, plain), request(mix, ours)])
  await sleep(50)
  assert.deepEqual(ours.crashes, [])
  if (!mix.leaves) problemOf(response)
  if (plain.crashes.length > 0) return
  checkWhatTheAppSaw(mix, plain, ours)
  await until(() => [...plain.ran].every((name) => ours.ran.has(name) || isOnlyForSecondReply(name, mix)))
}

// Plain Fastify starts a second reply in these cases, and the plugin lets the first one finish.
function isOnlyForSecondReply (hook, { origin, onSend }) {
  if (hook === 'onError') return origin === 'callNotFound' && onSend === 'slow'
  return hook === 'last onSend' && origin === 'helper without return' && onSend === 'throws once'
}

async function checkSending (mix, plain, ours) {
  const [expected, response] = await Promise.all([request(mix, plain), request(mix, ours)])
  await sleep(50)
  if (plain.crashes.length > 0) return
  assert.deepEqual(ours.crashes, [])
  checkWhatTheAppSaw(mix, plain, ours)
  if (expected === undefined) return
  assert.ok(response !== undefined, `plain Fastify answers ${expected.statusCode}, and the plugin does not`)
  assert.ok(!response.body.includes(SECRET), `leaked: ${response.body}`)
  // While an error handler waits, plain Fastify may send a success in the error's place. The plugin's does not wait.
  if (expected.statusCode >= 400 || hasWaitingHandlerAbove(mix)) return
  assert.equal(response.statusCode, expected.statusCode)
  assert.ok(response.body === expected.body, 'the body of a success has changed')
}

async function checkLateAnswer (mix, plain, ours) {
  const [expected, response] = await Promise.all([request(mix, plain), request(mix, ours)])
  await sleep(100)
  if (plain.crashes.length > 0) return
  assert.deepEqual(ours.crashes, [])
  assert.ok(plain.ran.has('refused handler') || !ours.ran.has('refused handler'), 'a refused handler has run')
  if (expected !== undefined) assert.ok(response !== undefined, `only plain Fastify answers, ${expected.statusCode}`)
  assert.ok(!response?.body.includes(SECRET), `leaked: ${response?.body}`)
  const resumed = [...plain.ran].filter((name) => name.startsWith('resumed'))
  if (ours.ran.has('working')) await until(() => resumed.every((name) => ours.ran.has(name)))
}

function checkWhatTheAppSaw (mix, plain, ours) {
  const secretsIn = ({ lines }) => Object.values(PLANTED).filter((secret) => lines.join('').includes(secret))
  const lines = ours.lines.filter((line) => !isHiddenFromPlainFastify(line, mix))
  assert.deepEqual(secretsIn({ lines }).filter((secret) => !secretsIn(plain).includes(secret)), [])
  if (mayTakeBodyForFailure(mix)) return

  const messages = [SECRET, ...plain.errors.map((error) => error.message)]
  // An error with a code is Fastify's or Node's. A value that is no Error reaches the handlers as a cause.
  const isKnown = (error) => error === SECRET || error?.password === SECRET || isProblem(error) ||
    (error instanceof Error && (messages.includes(error.message) || 'code' in error || isKnown(error.cause)))
  assert.deepEqual(ours.errors.filter((error) => !isKnown(error)).map(String), [])
}

// Fastify logs a careless handler's second reply with its URL. In the plain app, a parent's error handler is still
// waiting at that moment, so the reply has not been sent, and there is no such line.
function isHiddenFromPlainFastify (line, mix) {
  const sendsTwice = mix.origin === 'twice' || mix.origin === 'before a result'
  return sendsTwice && hasWaitingHandlerAbove(mix) && line.includes('Reply was already sent')
}

// Under a failing hook, a careless handler's second reply cannot be told from the failure while an error handler waits.
// And Fastify takes the next body for an error after a throw that follows `callNotFound()`.
function mayTakeBodyForFailure (mix) {
  return hasWaitingHandlerAbove(mix) || (mix.origin === 'before a throw' && mix.sends === 'notFound')
}

const hasWaitingHandlerAbove = ({ parent, grandparent }) => [parent, grandparent].includes('rethrowing later')

const UPLOAD = Buffer.from(Array.from({ length: 3_000_000 }, (_, index) => index % 251))

/** Sends the whole body whatever the answer is, and returns what the app's reader made of it. */
async function upload ({ http2: isHttp2, size }, { origin, upload }) {
  const body = UPLOAD.subarray(0, size)
  const client = isHttp2 ? http2.connect(origin).on('error', () => {}) : connect(origin).resume()
  if (isHttp2) {
    client.request({ ':method': 'POST', 'content-type': 'image/png' }).on('error', () => {}).resume().end(body)
  } else {
    client.write(`POST / HTTP/1.1\r\nhost: x\r\ncontent-type: image/png\r\ncontent-length: ${size}\r\n\r\n`)
    client.write(body)
  }
  await until(() => upload.outcome !== undefined)
  client.destroy()
  return { outcome: upload.outcome, bytes: upload.bytes, digest: upload.hash.digest('hex') }
}

async function checkReading (mix, plain, ours) {
  const [expected, read] = await Promise.all([upload(mix, plain), upload(mix, ours)])
  assert.deepEqual(ours.crashes, [])
  assert.deepEqual(read, expected)
}

async function checkAll (mixes, check) {
  const servers = []
  for (const mix of mixes) {
    servers.push([await startApp(mix, { withPlugin: false }), await startApp(mix, { withPlugin: true })])
  }
  const failures = await Promise.all(mixes.map((mix, index) => {
    const hooks = () => servers[index].map(({ ran }) => [...ran].join())
    const describe = ({ message }) => [JSON.stringify({ mix, message, hooks: hooks() })]
    return check(mix, ...servers[index]).then(() => [], describe)
  }))
  await Promise.all(servers.flat().map(({ close }) => close()))
  return failures.flat()
}

async function play (t, arbitrary, check, numRuns = MIXES) {
  const mixes = fc.sample<any>(arbitrary, { seed: 9457, numRuns })
  const errorChannel = channel('tracing:fastify.request.handler:error')
  const agent = () => {}
  t.teardown(() => errorChannel.unsubscribe(agent))
  recordCrashes(t)

  for (const hasSubscriber of [false, true]) {
    if (hasSubscriber) errorChannel.subscribe(agent)
    const remaining = mixes.filter(({ subscriber }) => subscriber === hasSubscriber)
    while (remaining.length > 0) t.strictSame(await checkAll(remaining.splice(0, AT_ONCE), check), [])
  }
}

t.test('any mix of failures gives one problem, and runs the hooks that plain Fastify runs', since(12), (t) =>
  play(t, failingMix, checkFailure))

t.test('however an app sends, it survives and answers wherever it does without the plugin', since(12), (t) =>
  play(t, sendingMix, checkSending))

t.test("an answer that comes too late ends, and resumes the app's code, as without the plugin", since(12), (t) =>
  play(t, lateMix, checkLateAnswer))

t.test('a reader of the body gets the bytes, and the end, that it gets without the plugin', since(12), (t) =>
  play(t, readingMix, checkReading, MIXES / 8))

// Python's http.client is such a client.
const onNode20 = { skip: parseInt(process.versions.node) > 20 && 'on later versions it hangs with plain Fastify too' }

t.test('a client that sends its whole body before it reads gets the answer', onNode20, async (t) => {
  const body = Buffer.alloc(20_000_000)
  for (const { app } of [bareApp(t), await build(t)]) {
    app.addHook('onRequest', async () => {})
    app.addContentTypeParser('image/png', (_request, _body, done) => done(null))
    app.post('/', async ({ raw }) => {
      await once(raw, 'readable')
      raw.read(4)
      throw errorWith({ statusCode: 415 })
    })
    const client = connect(await listen(app))
    const head = `POST / HTTP/1.1\r\nhost: x\r\ncontent-type: image/png\r\ncontent-length: ${body.length}\r\n\r\n`
    client.write(Buffer.concat([Buffer.from(head), body]))
    await until(() => client.writableLength === 0)
    t.match(String(await once(client, 'data')), /^HTTP\/1.1 415/)
    client.destroy()
  }
})
