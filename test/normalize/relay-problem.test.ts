import t from 'tap'
import { Problem, relayProblem } from '../../lib'
import { readProblem } from '../../lib/client'
import { build, errorWith, SECRET, thrower } from '../support/app'
import { listen } from '../support/wire'

const BARE_502 = { type: 'about:blank', title: 'Bad Gateway', status: 502 }
const QUIET = { instance: false, requestId: false }

t.test("another service's problem keeps its type as it was sent, and its ids go to the log", async (t) => {
  const members = { type: '/problems/out', title: 'Out', code: 'OUT' }
  const extend = () => ({ message: 'for old clients', traceId: 'trace-7', debug: { stack: SECRET } })
  const { app: service } = await build(t, { extend }, { genReqId: () => 'inner-7' })
  service.get('/stock/:status', ({ params }) =>
    new Problem(Number(params.status), 'Only 3', { ...members, extensions: { left: 3 } }))
  const origin = await listen(service)
  const { answer, logs } = await thrower(t, QUIET)

  for (const status of [409, 503]) {
    const url = `${origin}/stock/${status}`
    for (const received of [await readProblem(await fetch(url)), await (await fetch(url)).json()]) {
      const expected = { ...members, status, detail: 'Only 3', left: 3, message: 'for old clients' }
      t.strictSame(await answer(relayProblem(received)), expected)
      const { causes } = logs.find(({ problem }) => problem)
      for (const text of ['/stock/', 'inner-7', 'trace-7', SECRET]) t.match(causes[0].message, text)
    }
  }
})

t.test("the document's status takes precedence over the response's", async (t) => {
  const headers = { 'content-type': 'application/problem+json' }
  const relay = async (body) => relayProblem(await readProblem(new Response(body, { status: 503, headers })))
  t.equal((await relay('{"status":409}')).status, 409)
  t.equal((await relay('{}')).status, 503)
})

t.test('a member of the wrong form is dropped', async (t) => {
  const { answer } = await thrower(t, QUIET)
  for (const type of [1, 'no uri', undefined]) {
    t.strictSame(await answer(relayProblem({ type, title: [], status: 404, detail: {}, code: 7 })), {
      type: 'about:blank', title: 'Not Found', status: 404
    })
  }
  const crash = Object.assign(Object.create(null), { status: 500, detail: 'Full' })
  t.equal((await answer(relayProblem(crash))).detail, 'Full')
  t.equal(relayProblem(JSON.parse('{"status":409,"__proto__":{"admin":true}}')).extensions.admin, undefined)
})

t.test('without a document or an error status it is a bare 502', async (t) => {
  const { answer, errors } = await thrower(t, QUIET)
  for (const received of [
    undefined, null, SECRET, [SECRET],
    { detail: SECRET }, { status: 200, detail: SECRET }, { status: '404', detail: SECRET },
    errorWith({ status: 404, config: SECRET }), new Response(SECRET, { status: 404 }),
    { status: 404, headers: { cookie: SECRET }, data: {} }
  ]) {
    t.strictSame(await answer(relayProblem(received)), BARE_502)
    t.equal(errors().length, 1)
  }
})

t.test('a document without a status has that of its response', async (t) => {
  const { app: service } = await build(t)
  const document = { type: 'https://example.com/probs/out-of-credit', title: 'No credit', balance: 30 }
  service.get('/:status', ({ params }, reply) =>
    reply.code(params.status).type('application/problem+json').send(document))
  const origin = await listen(service)
  for (const respond of [(path) => fetch(origin + path), (path) => service.inject(path)]) {
    const received = await readProblem(await respond('/403'))
    t.strictSame(received, document)
    t.strictSame(relayProblem(received).toJSON(), { ...document, status: 403 })
    t.strictSame(relayProblem(await readProblem(await respond('/200'))).toJSON(), BARE_502)
  }
})
