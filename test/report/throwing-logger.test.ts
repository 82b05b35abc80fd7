import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import t from 'tap'
import problemJson, { httpErrors, serverOptions } from '../../lib'
import { bareApp, build, problemOf, since } from '../support/app'
import { crashesOfApp, recordCrashes } from '../support/crashes'
import { connect, exchange, listen, until } from '../support/wire'

// Each returns options for Pino in which one callback calls `trap`, which throws.
const CALLBACKS = {
  'req serializer': (trap) => ({ serializers: { req: trap } }),
  'res serializer': (trap) => ({ serializers: { res: trap } }),
  'res serializer that needs a reply': () => ({ serializers: { res: (reply) => ({ url: reply.request.url }) } }),
  'err serializer': (trap) => ({ serializers: { err: trap } }),
  mixin: (trap) => ({ mixin: trap }),
  'log formatter': (trap) => ({ formatters: { log: trap } }),
  'bindings formatter': (trap) => ({ formatters: { bindings: trap } }),
  timestamp: (trap) => ({ timestamp: () => trap() && '' }),
  'logMethod hook': (trap) => ({ hooks: { logMethod: trap } }),
  stream: (trap) => ({ stream: { write: trap } })
}

const request = (target, rest = '\r\n') => `GET ${target} HTTP/1.1\r\nhost: x\r\nconnection: close\r\n${rest}`
const HALF_AN_UPLOAD = 'POST / HTTP/1.1\r\nhost: x\r\ncontent-type: text/plain\r\ncontent-length: 9\r\n\r\nhalf'

// In these, a timer of the plugin fires after one second.
const STALLED = {
  'handlerTimeout during a stalled hook': request('/stalled-hook'),
  'a second reply during a stalled response': request('/stalled-response')
}

const REQUESTS = {
  'a thrown 4xx': request('/gone'),
  'a crash': request('/crash'),
  'an unknown route': request('/unknown'),
  'a bad URL': request('/%zz'),
  'malformed HTTP': 'garbage\r\n\r\n',
  'a large cookie': request('/', `cookie: ${'x'.repeat(17_000)}\r\n\r\n`),
  'a client that leaves': HALF_AN_UPLOAD,
  requestTimeout: request('/', ''),
  handlerTimeout: request('/slow'),
  ...STALLED
}

// With any `frameworkErrors` handler, Fastify itself logs "incoming request" for a bad URL, and catches nothing.
const frameworkErrors = (error, _request, reply) => reply.send(error)

const SHORT_TIMEOUTS = { requestTimeout: 50, http: { connectionsCheckingInterval: 50, headersTimeout: 50 } }

async function run ({ level, callback, name }, withPlugin) {
  let isArmed = false
  function trap () {
    if (isArmed) throw new Error('The logger is broken')
    return {}
  }
  const app = Fastify({
    ...withPlugin ? serverOptions : { frameworkErrors },
    logger: { level, stream: { write () {} }, ...CALLBACKS[callback](trap) },
    ...name === 'requestTimeout' && SHORT_TIMEOUTS
  })
  if (withPlugin) await app.register(problemJson)
  const stallFirstSend = (request, _reply, _body, done) => request.signal.aborted && done()
  app.post('/', async () => 'fine')
  app.get('/gone', async () => { throw httpErrors.gone() })
  app.get('/crash', async () => { throw new Error('crash') })
  app.get('/slow', { handlerTimeout: 20 }, () => new Promise(() => {}))
  app.get('/stalled-hook', { handlerTimeout: 20, onSend: stallFirstSend }, async () => { throw httpErrors.gone() })
  app.get('/stalled-response', async (_request, reply) => {
    reply.raw.write('half')
    reply.send('second')
  })

  const crashes = []
  const sockets = []
  app.server.on('connection', (socket) => sockets.push(socket))
  const enter = () => crashesOfApp.enterWith(crashes)
  app.server.prependListener('request', enter).prependListener('clientError', enter)
  const origin = await listen(app)
  isArmed = true
  let received = ''
  const socket = connect(origin).on('data', (chunk) => { received += chunk })
  socket[name === 'a client that leaves' ? 'end' : 'write'](REQUESTS[name])
  try {
    await until(() => socket.closed || crashes.length > 0 || received !== '')
    await sleep(name in STALLED ? 1200 : 20)
  } finally {
    isArmed = false
    // An app that has crashed leaves its request open, and would never close.
    for (const one of [socket, ...sockets]) one.destroy()
    await app.close()
  }
  return { crashes, status: received.split(' ')[1] }
}

t.test('whichever logging callback throws, the app runs and answers if plain Fastify does', since(12), async (t) => {
  recordCrashes(t)
  const cases = ['info', 'warn'].flatMap((level) => Object.keys(CALLBACKS)
    .flatMap((callback) => Object.keys(REQUESTS).map((name) => ({ level, callback, name }))))
  const results = await Promise.all(cases.map(async (one) => {
    const [plain, ours] = await Promise.all([run(one, false), run(one, true)])
    return { ...one, plain, ours }
  }))

  const survived = results.filter(({ plain }) => plain.crashes.length === 0)
  t.strictSame(new Set(survived.map(({ name }) => name)), new Set(Object.keys(REQUESTS)), 'each request is compared')
  t.strictSame(survived.filter(({ plain, ours }) => ours.crashes.length > 0 || (plain.status && !ours.status)), [])
})

t.test('malformed HTTP is logged without res if the res serializer needs a reply', async (t) => {
  const logs = []
  const stream = { write: (line) => logs.push(JSON.parse(line)) }
  const logger = { ...CALLBACKS['res serializer that needs a reply'](), stream }
  const { app } = await build(t, {}, { ...serverOptions, logger })
  t.equal(problemOf(await exchange(await listen(app), REQUESTS['a large cookie'])).status, 431)
  t.hasStrict(logs.at(-1), { res: undefined, problem: { status: 431 }, causes: [{ code: 'HPE_HEADER_OVERFLOW' }] })
})

t.test('a warning at start-up is a process warning if the logger throws', async (t) => {
  const warnings = t.capture(process, 'emitWarning', () => {})
  const { app } = bareApp(t, { logger: { mixin () { throw new Error('There is no request') } } })
  await app.register(problemJson, { debug: true, fromats: [] }).ready()
  t.match(warnings.args().flat(), [/the option fromats is unknown/, /^fastify-problem-json: debug is on/])
})
