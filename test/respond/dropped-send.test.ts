import { once } from 'node:events'
import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import problemJson, { httpErrors } from '../../lib'
import { bareApp, build, problemOf, SECRET, since } from '../support/app'
import { get, listen, until } from '../support/wire'

const DROPPED = 'A second reply was dropped, since a problem is on its way'

const SENDS = {
  'a body': (reply) => reply.code(200).type('text/html').send(SECRET),
  'a redirect without a status': (reply) => reply.redirect('/login'),
  'a send, a pause, and then the reply': async (reply) => {
    reply.send(SECRET)
    await sleep(1)
    return reply
  }
}

const afterPause = (action) => (_request, reply) => sleep(1).then(() => action(reply))
const request = async (app, path = '/') => get(await listen(app), path, { signal: AbortSignal.timeout(5000) })

// Each of these cases takes a second, so they run at the same time.
t.test('the problem is written without the remaining hooks when a hook waits for its dropped send', async (t) => {
  const cases = Object.keys(SENDS).flatMap((name) => [[name, '/', 401], [name, '/unknown', 404]])
  await Promise.all(cases.map(async ([name, path, status]) => {
    const { app, warnings, errors } = await build(t)
    app.addHook('onSend', afterPause(SENDS[name]))
    app.addHook('onSend', afterPause((reply) => { reply.header('x-last-hook', 'ran') }))
    const response = await request(app.get('/', () => httpErrors.unauthorized()), path)
    t.equal(problemOf(response).status, status, name)
    t.equal(response.headers['x-last-hook'], undefined, name)
    t.equal(response.headers.location, undefined, name)
    t.strictSame([...warnings(), ...errors()].map(({ msg }) => msg), [DROPPED], name)
  }))
})

t.test('a later hook cannot redirect or fail after a hook has waited for its dropped send', since(11), async (t) => {
  const laterHooks = [(reply) => reply.redirect('/login', 302), () => { throw new Error(SECRET) }]
  await Promise.all(laterHooks.map(async (later) => {
    const { app } = bareApp(t)
    app.setErrorHandler(async (error) => { throw error })
    app.register(async (api) => {
      const onSend = [afterPause(SENDS['a body']), afterPause(later)]
      api.register(problemJson).get('/', { onSend }, () => httpErrors.unauthorized())
    })
    t.equal(problemOf(await request(app)).status, 401)
  }))
})

t.test('a later hook can still redirect after a dropped send that no one waits for', since(11), async (t) => {
  for (const status of [301, 302, 303, 307, 308]) {
    const { app } = await build(t)
    const on401 = (action) => afterPause((reply) => reply.statusCode === 401 ? action(reply) : undefined)
    const onSend = [on401((reply) => { reply.send(SECRET) }), on401((reply) => reply.redirect('/login', status))]
    t.has(await request(app.get('/', { onSend }, () => httpErrors.unauthorized())), { statusCode: status, body: '' })
  }
})

t.test('a slow hook is cut short only if someone waits for a dropped send', async (t) => {
  const slow = (_request, reply) => sleep(1200).then(() => { reply.header('x-slow-hook', 'ran') })
  const streaming = async (_request, _reply, body) => Readable.from((async function * () {
    yield body
    await sleep(1200)
    yield ' '
  })())
  const waiting = async (_request, reply) => reply.gone().send('second')
  const [notWaiting, stalled, streamed] = await Promise.all([
    [slow, async (_request, reply) => { reply.gone().send('second') }],
    [() => new Promise(() => {}), waiting],
    [streaming, waiting]
  ].map(async ([onSend, handler]) => request((await build(t)).app.get('/', { onSend }, handler))))
  t.strictSame([notWaiting, stalled, streamed].map((response) => problemOf(response).status), [410, 410, 410])
  t.equal(notWaiting.headers['x-slow-hook'], 'ran')
  t.match(streamed.body, /} $/)
})

t.test('the payload of a dropped send is released', async (t) => {
  const cancelled = []
  const webStream = (name) => new ReadableStream({ cancel: () => { cancelled.push(name) } })
  const locked = webStream('locked')
  locked.getReader()
  for (const onSend of [[], [() => sleep(10)]]) {
    const others = [webStream('stream'), new Response(webStream('response')), new Response(), locked]
    let files
    const { app } = await build(t)
    app.get('/', { onSend }, (_request, reply) => {
      files = [createReadStream(__filename), createReadStream(`${__filename}.missing`)]
      reply.gone()
      for (const payload of [...files, ...others]) reply.send(payload)
    })
    t.equal(problemOf(await request(app)).status, 410)
    await until(() => files.every(({ closed }) => closed))
    t.strictSame(cancelled.splice(0), ['stream', 'response'])
  }
})

t.test('a dropped send does not destroy the request, and adds no trailer to the problem', async (t) => {
  const { app } = await build(t)
  app.get('/', { onSend: () => sleep(10) }, ({ raw }, reply) => {
    reply.gone().trailer('x-digest', async () => SECRET).send(raw)
    t.equal(raw.destroyed, false)
  })
  const response = await request(app)
  t.equal(problemOf(response).status, 410)
  t.equal(response.headers.trailer, undefined)
})

t.test('a preHandler whose refusal is dropped still keeps the handler from running', since(12), async (t) => {
  const refuse = async (_request, reply) => reply.code(403).send()
  const routes = {
    401: { preHandler: [async (_request, reply) => { reply.send(httpErrors.unauthorized()) }, refuse] },
    503: { handlerTimeout: 10, preHandler: [({ signal }) => once(signal, 'abort'), refuse] }
  }
  for (const [status, route] of Object.entries(routes)) {
    const { app } = await build(t)
    let hasRun = false
    app.get('/', { ...route, onSend: () => sleep(30) }, async () => { hasRun = true })
    t.equal(problemOf(await request(app)).status, Number(status))
    t.equal(hasRun, false, status)
  }
})

t.test('a hook that waits for its dropped send does not block the 503 of handlerTimeout', since(12), async (t) => {
  const { app } = await build(t)
  app.get('/', { handlerTimeout: 10, onSend: afterPause(SENDS['a body']) }, () => new Promise(() => {}))
  t.equal(problemOf(await request(app)).status, 503)
})

t.test('an async handler that does not return its reply causes no warning', async (t) => {
  const { app, warnings } = await build(t)
  app.get('/', { onSend: () => sleep(5) }, async (_request, reply) => { reply.gone() })
  t.equal(problemOf(await request(app)).status, 410)
  t.strictSame(warnings(), [])
})
