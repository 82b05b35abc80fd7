import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import problemJson, { httpErrors } from '../../lib'
import { bareApp, build, problemOf, SECRET, since } from '../support/app'
import { get, listen } from '../support/wire'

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

t.test('the problem continues through the hooks when a hook waits for its dropped send', async (t) => {
  for (const [name, send] of Object.entries(SENDS)) {
    for (const [path, status] of [['/', 401], ['/unknown', 404]]) {
      const { app, warnings, errors } = await build(t)
      app.addHook('onSend', afterPause(send))
      app.addHook('onSend', afterPause((reply) => { reply.header('x-last-hook', 'ran') }))
      const response = await request(app.get('/', () => httpErrors.unauthorized()), path)
      t.equal(problemOf(response).status, status, name)
      t.equal(response.headers['x-last-hook'], 'ran', name)
      t.strictSame([...warnings(), ...errors()].map(({ msg }) => msg), [DROPPED], name)
    }
  }
})

t.test('a later hook can still redirect or fail after a dropped send', since(11), async (t) => {
  for (const status of [301, 302, 303, 307, 308]) {
    const { app } = await build(t)
    const on401 = (action) => afterPause((reply) => reply.statusCode === 401 ? action(reply) : undefined)
    const onSend = [on401(SENDS['a body']), on401((reply) => reply.redirect('/login', status))]
    t.has(await request(app.get('/', { onSend }, () => httpErrors.unauthorized())), { statusCode: status, body: '' })
  }

  const { app } = bareApp(t)
  app.setErrorHandler(async (error) => { throw error })
  app.register(async (api) => {
    const onSend = [afterPause(SENDS['a body']), afterPause(() => { throw new Error(SECRET) })]
    api.register(problemJson).get('/', { onSend }, () => httpErrors.unauthorized())
  })
  t.equal(problemOf(await request(app)).status, 500)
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
