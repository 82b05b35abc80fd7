import t from 'tap'
import { httpErrors, Problem, serverOptions } from '../../lib'
import { build, errorWith, exactly, problemOf, SECRET, thrower } from '../support/app'
import { exchange, listen } from '../support/wire'

t.test('traceId comes from a valid traceparent alone', async (t) => {
  const { answer } = await thrower(t, { traceId: true })
  const [trace, span] = ['ab'.repeat(16), 'cd'.repeat(8)]
  const traceIdOf = async (traceparent) => (await answer(new Problem(400), { headers: { traceparent } })).traceId
  for (const valid of [`00-${trace}-${span}-01`, `01-${trace}-${span}-00-more`]) t.equal(await traceIdOf(valid), trace)
  for (const invalid of [
    `ff-${trace}-${span}-01`,
    `00-${trace}-${span}-01-more`,
    `00-${'0'.repeat(32)}-${span}-01`,
    `00-${trace}-${'0'.repeat(16)}-01`,
    `00-${trace.toUpperCase()}-${span}-01`,
    'x'
  ]) { t.equal(await traceIdOf(invalid), undefined, invalid) }
  t.equal((await answer(new Problem(400))).traceId, undefined)
})

t.test("traceId prefers the request's span, and may be a function", async (t) => {
  const [own, header] = ['ab', 'cd'].map((byte) => byte.repeat(16))
  const request = { headers: { traceparent: `00-${header}-${'ef'.repeat(8)}-01` } }
  for (const [traceId, expected] of [[own, own], ['0'.repeat(32), header]]) {
    const { app, answer } = await thrower(t, { traceId: true })
    app.decorateRequest('opentelemetry', () => ({ span: { spanContext: () => ({ traceId }) } }))
    t.equal((await answer(new Problem(400), request)).traceId, expected)
  }
  const { answer } = await thrower(t, { traceId: ({ headers }) => headers['x-trace'] })
  t.equal((await answer(new Problem(400), { headers: { 'x-trace': 'a' } })).traceId, 'a')
  t.equal((await answer(new Problem(400), request)).traceId, undefined)
})

t.test('extensions cannot replace a member, or cost the others', async (t) => {
  const { answer, warnings } = await thrower(t)
  const cycle: any = {}
  cycle.self = cycle
  const extensions = Object.assign(JSON.parse('{"__proto__":{"a":1}}'), {
    type: 1,
    title: 1,
    status: 200,
    detail: 1,
    instance: 1,
    requestId: 1,
    toJSON: () => SECRET,
    big: [10n, undefined, NaN, null, true],
    date: new Date(0),
    nested: httpErrors.internalServerError(SECRET),
    instanceOfClass: new (class { a = 1 })(),
    cycle,
    error: errorWith({ config: SECRET }),
    bad: { toJSON () { throw new Error(SECRET) } }
  })
  Object.defineProperty(extensions, 'getter', { enumerable: true, get () { throw new Error(SECRET) } })

  t.equal(
    JSON.stringify(await answer(new Problem(402, undefined, { extensions }))),
    '{"type":"about:blank","title":"Payment Required","status":402,"instance":"/",' +
      '"__proto__":{"a":1},"requestId":"req-1",' +
      '"big":["10",null,null,null,true],"date":"1970-01-01T00:00:00.000Z",' +
      '"nested":{"type":"about:blank","title":"Internal Server Error","status":500},"instanceOfClass":{"a":1}}'
  )
  t.strictSame(warnings().map(({ msg }) => msg.split('"')[1]), ['cycle', 'error', 'bad', 'getter'])

  const unlistable = new Proxy({}, { ownKeys () { throw new Error(SECRET) } })
  t.equal((await answer(new Problem(402, 'x', { extensions: unlistable }))).status, 402)
  t.match(warnings(), [{ msg: 'could not be listed' }])
})

t.test('instance and requestId can be made, cut or left out', async (t) => {
  const off = await thrower(t, { instance: false, requestId: false })
  t.strictSame(await off.answer(new Problem(400)), { type: 'about:blank', title: 'Bad Request', status: 400 })
  t.equal((await off.answer(new Problem(400, 'x', { instance: '/own' }))).instance, '/own')

  const made = await thrower(
    t,
    { instance: (request) => (request.query.broken ? 5 : `urn:request:${request.id}`) },
    { requestIdHeader: 'x-id' }
  )
  t.equal((await made.answer(new Problem(400))).instance, 'urn:request:req-1')
  t.equal((await made.answer(new Problem(400), { query: { broken: '1' } })).instance, '/')
  t.hasStrict(made.warnings(), [{ msg: 'The instance callback failed' }])
  t.equal((await made.answer(new Problem(400), { headers: { 'x-id': 'a'.repeat(9000) } })).requestId.length, 200)
})

t.test('debug shows what is hidden, under one member', async (t) => {
  const { respond, warnings } = await thrower(t, { debug: true })
  t.match(warnings(), [{ msg: 'debug is on' }])
  const { debug, ...document } = (await respond(new Error('outer', { cause: new TypeError('inner') }))).json()
  t.match(debug, exactly({
    name: 'Error',
    message: 'outer',
    stack: /document\.test/,
    causes: [{ name: 'TypeError', message: 'inner', stack: /at / }]
  }))
  t.strictSame(Object.keys(document), ['type', 'title', 'status', 'instance', 'requestId'])
})

const request = (target, rest = '\r\n') => `GET ${target} HTTP/1.1\r\nhost: x\r\nconnection: close\r\n${rest}`

t.test('instance resolves to this server, whatever the target', async (t) => {
  const { app } = await build(t, {}, serverOptions)
  const origin = await listen(app)
  const instances = {
    '//evil.example/a': '/.//evil.example/a',
    '/\\evil.example': '/%5Cevil.example',
    'http://evil.example/a?b': '/a',
    '/a"<b>{c}|[d]': '/a%22%3Cb%3E%7Bc%7D%7C%5Bd%5D',
    '/a;b#c': '/a;b',
    '/%C3%A9': '/%C3%A9',
    '*': '/*',
    [`/${'a'.repeat(997)}%41${'"'.repeat(9000)}`]: `/${'a'.repeat(997)}`
  }
  for (const [target, instance] of Object.entries(instances)) {
    t.equal(problemOf(await exchange(origin, request(target))).instance, instance)
  }
})

t.test('instance is the path that the client asked for, without a query of any kind', async (t) => {
  const { app } = await build(t, {}, { useSemicolonDelimiter: true, rewriteUrl: ({ url }) => `/${SECRET}${url}` })
  t.equal(problemOf(await app.inject(`/a;jsessionid=${SECRET}`)).instance, '/a')
})
