import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import t from 'tap'
import problemJson, { httpErrors } from '../../lib'
import { problemResponses } from '../../lib/schema'
import { build, problemOf, SECRET } from '../support/app'
import { get, listen } from '../support/wire'

const OPTIONS = { rewriteReplies: true, instance: false, requestId: false }

async function answer (t, handler, routeOptions = {}) {
  const reported = []
  const { app, errors } = await build(t, { ...OPTIONS, onProblem: (document) => reported.push(document) })
  app.get('/', routeOptions, (_request, reply) => { handler(reply) })
  return { ...await get(await listen(app)), errors: errors(), reported }
}

t.test('error replies become problems', async (t) => {
  const object = { type: 'object', properties: { own: { type: 'string' } } }
  const cases = [
    [(reply) => reply.code(404).send(), { status: 404 }],
    [(reply) => reply.code(400).send('Wrong'), { status: 400, detail: 'Wrong' }],
    [
      (reply) => reply.code(409).send({ message: 'Taken', error: 'Conflict', code: 'TAKEN', row: SECRET }),
      { status: 409, detail: 'Taken', code: 'TAKEN' }
    ],
    [(reply) => reply.code(400).send({ message: ['No name', 'No age'] }), { status: 400, detail: 'No name, No age' }],
    [(reply) => reply.code(400).send({ message: [], error: 'Wrong' }), { status: 400, detail: 'Wrong' }],
    [(reply) => reply.code(400).send({ errors: [{ message: SECRET }] }), { status: 400 }],
    [(reply) => reply.code(400).send([SECRET]), { status: 400 }],
    [(reply) => reply.code(400).send({ type: 'a', title: 'b', status: 200 }), { status: 400 }],
    [(reply) => reply.code(403).type('text/html').send(`<p>${SECRET}</p>`), { status: 403 }],
    [
      (reply) => reply.code(400).type('text/plain').header('content-encoding', 'gzip').send(gzipSync('x')),
      { status: 400 }
    ],
    [(reply) => reply.code(503).send(SECRET), { status: 503 }],
    [(reply) => reply.code(500).send(SECRET), { status: 500 }, { schema: { response: { default: object } } }],
    [(reply) => reply.code(404).send(), { status: 404 }, { schema: { response: problemResponses(404) } }],
    [(reply) => reply.code(404).send(), { status: 404 }, { schema: { response: { 404: object } } }]
  ]
  for (const [handler, expected, routeOptions] of cases) {
    const response = await answer(t, handler, routeOptions)
    const { type, title, ...rest } = problemOf(response)
    t.strictSame(rest, expected, String(handler))
    t.strictSame(response.errors.map(({ msg }) => msg), expected.status >= 500 ? [SECRET] : [])
    t.equal(response.reported.length, 1)
  }
})

t.test('their headers are kept', async (t) => {
  const headers = { 'retry-after': '5', 'cache-control': 'max-age=60', location: '/elsewhere', 'x-own': '1' }
  t.has((await answer(t, (reply) => reply.code(410).headers(headers).send())).headers, headers)
})

t.test('a reply that is streamed, documented or opted out is left alone', async (t) => {
  const own = { type: 'object', properties: { own: { type: 'number' } } }
  const schema = (response) => ({ schema: { response } })
  const cases = [
    [(reply) => reply.send('fine'), 'fine'],
    [(reply) => reply.code(400).send({ data: null, errors: [] }), '{"data":null,"errors":[]}'],
    [(reply) => reply.code(400).send({ errors: [{ extensions: 1 }] }), '{"errors":[{"extensions":1}]}'],
    [(reply) => reply.code(400).type('application/graphql-response+json').send({}), '{}'],
    [(reply) => reply.code(404).send(Readable.from(['stream'])), 'stream'],
    [(reply) => reply.code(404).type('application/problem+xml').send('<problem/>'), '<problem/>'],
    [(reply) => reply.code(404).send('opted out'), 'opted out', { config: { rewriteReplies: false } }],
    [(reply) => reply.code(404).send({ own: 1 }), '{"own":1}', schema({ 404: own })],
    [(reply) => reply.code(503).send({ own: 1 }), '{"own":1}', schema({ '5xx': own })],
    [(reply) => reply.code(404).send('text'), 'text', schema({ 404: { type: 'string' } })],
    [(reply) => reply.code(404).send(), '', schema({ 404: { type: 'null' } })],
    [
      (reply) => reply.code(404).type('text/csv').send('a,b'),
      'a,b',
      schema({ 404: { content: { 'text/csv': { schema: { type: 'string' } } } } })
    ]
  ]
  for (const [handler, body, routeOptions] of cases) {
    const response = await answer(t, handler, routeOptions)
    t.strictSame([response.body, response.reported], [body, []], String(handler))
  }

  const thrown = await answer(t, (reply) => reply.gone('Once'))
  t.strictSame(thrown.reported, [problemOf(thrown)])
  const document = httpErrors.gone('x', { extensions: { kept: 1 } }).toJSON()
  t.has(await answer(t, (reply) => reply.code(410).send(document)),
    { body: JSON.stringify(document), headers: { 'content-type': 'application/problem+json; charset=utf-8' } })
})

t.test("OAuth's and JSON-RPC's errors are left alone, and an app's look-alikes are not", async (t) => {
  const rpcError = { jsonrpc: '2.0', id: null, error: { code: -32000, message: 'No session' } }
  for (const [status, body] of [
    [400, { error: 'invalid_grant', error_description: 'Revoked' }],
    [401, { error: 'invalid_token', error_description: 'Expired' }],
    [401, { error: 'invalid_client' }],
    [400, { error: 'slow_down' }],
    [403, { error: 'insufficient_scope' }],
    [400, rpcError],
    [500, rpcError],
    [400, [{ jsonrpc: '2.0', id: 1, result: 1 }, rpcError]]
  ]) {
    const response = await answer(t, (reply) => reply.code(status).send(body))
    t.strictSame([response.body, response.reported], [JSON.stringify(body), []])
  }
  for (const [status, body, detail] of [
    [400, { error: 'invalid_request' }, 'invalid_request'],
    [403, { error: 'access_denied' }, 'access_denied'],
    [429, { error: 'slow_down' }, 'slow_down'],
    [400, { error_description: SECRET }],
    [500, { error: 'server_error', error_description: SECRET }],
    [400, { jsonrpc: '2.0', error: 'Not supported' }, 'Not supported'],
    [400, { id: 1, error: { message: SECRET } }]
  ]) {
    t.hasStrict(problemOf(await answer(t, (reply) => reply.code(status).send(body))), { status, detail })
  }
})

t.test("a child's options hold, and a reply is rewritten once", async (t) => {
  let reports = 0
  const { app } = await build(t, OPTIONS)
  const child = (options) => async (scope) => {
    scope.register(problemJson, options).get('/', (_request, reply) => reply.code(404).send('text'))
  }
  app.register(child({ rewriteReplies: false }), { prefix: '/off' })
  app.register(child({ ...OPTIONS, formats: ['text'], onProblem: () => reports++ }), { prefix: '/on' })
  t.equal((await app.inject('/off')).body, 'text')
  t.equal((await app.inject('/on')).body, '404 Not Found\ntext\n\ntype: about:blank\n')
  t.equal(reports, 1)
})

t.test('extend and onProblem get the old body', async (t) => {
  const seen = []
  const see = ({ name, body }) => { seen.push({ name, body }) }
  const { app } = await build(t, {
    rewriteReplies: true,
    extend: ({ error }) => see(error),
    onProblem: (_document, { error }) => see(error)
  })
  app.post('/', (request, reply) => reply.code(400).send(request.body.send))
  for (const [send, body] of [[{ error: 'BAD', issues: [1] }, { error: 'BAD', issues: [1] }], ['text', undefined]]) {
    await app.inject({ method: 'POST', url: '/', payload: { send } })
    t.strictSame(seen.splice(0), Array(2).fill({ name: 'RewrittenReply', body }))
  }
})

t.test("Fastify's own 404 is rewritten without the query string", async (t) => {
  const { app } = await build(t, { notFound: false, rewriteReplies: true })
  t.has(problemOf(await app.inject(`/a?token=${SECRET}`)), { status: 404, detail: 'Route not found' })
})
