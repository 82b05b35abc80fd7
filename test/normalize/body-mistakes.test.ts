import http2 from 'node:http2'
import { errorCodes } from 'fastify'
import secureJson from 'secure-json-parse'
import t from 'tap'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { toProblem, validationError } from '../../lib'
import { build, errorWith, problemOf, SECRET, since } from '../support/app'
import { otherValidators } from '../support/other-validators'
import { ALL_ERRORS, entry } from '../support/validating'
import { validators } from '../support/validators'
import { exchange, listen } from '../support/wire'

const OBJECT = { type: 'object', required: ['a'] }
const LIST = { type: 'array', items: OBJECT }
const FORM = 'application/x-www-form-urlencoded'

const as = (type, body = '{"a":1}') => ({ headers: { 'content-type': type }, body })
const asJson = (value) => as('application/json', JSON.stringify(value))
const parseAs = (app, type) => app.addContentTypeParser(type, (_request, _payload, done) => done(null))

function formData () {
  const body = new FormData()
  body.set('a', SECRET)
  return { body }
}

/** Returns a function that posts to the route with `fetch`, and returns the problem. */
async function serve (t, route, { options = {}, server = {}, prepare = (_app) => {} } = {}) {
  const { app, warnings } = await build(t, options, server)
  prepare(app)
  const url = await listen(app.post('/', { handler: () => 'fine', ...route }))
  return async (init = {}) => {
    const response = await fetch(url, { method: 'POST', ...init })
    const { status: statusCode, headers } = response
    t.strictSame(warnings(), [])
    return problemOf({ statusCode, headers: Object.fromEntries(headers), body: await response.text() })
  }
}

t.test('a 415 says what was sent, and what to send', async (t) => {
  const post = await serve(t, { schema: { body: OBJECT } }, { options: { hideForeignMessages: true } })
  for (const [init, fault] of [
    [as(FORM), `The Content-Type ${FORM} is not supported`],
    [{ body: new URLSearchParams({ a: SECRET }) }, `The Content-Type ${FORM} is not supported`],
    [formData(), 'The Content-Type multipart/form-data is not supported'],
    [as(`Text/XML; key=${SECRET}`), 'The Content-Type text/xml is not supported'],
    [{ body: Buffer.from(SECRET) }, 'The body has no Content-Type'],
    [{ body: new Blob([SECRET]).stream(), duplex: 'half' }, 'The body has no Content-Type'],
    [as(SECRET), 'The Content-Type is not valid'],
    [as(`text/<b>${SECRET}`), 'The Content-Type is not valid'],
    [as(`text/${SECRET.repeat(20)}`), 'The Content-Type is not valid']
  ]) {
    const expected = { status: 415, code: 'FST_ERR_CTP_INVALID_MEDIA_TYPE', detail: `${fault}. Send application/json` }
    t.hasStrict(await post(init), expected)
  }
})

t.test('a 415 never advises the type that was sent', since(12), async (t) => {
  const post = await serve(t, { schema: { body: OBJECT } })
  t.hasStrict(await post(as('application/json; charset')), { status: 415, detail: 'The Content-Type is not valid' })
})

t.test('a 415 advises only what the route is known to accept', async (t) => {
  const withUploads = (app) => parseAs(app, 'multipart/form-data')
  const content = { 'text/plain': { schema: {} }, 'text/csv': { schema: {} }, 'application/json': { schema: OBJECT } }
  const zod = (body) => ({ schema: { body }, validatorCompiler: () => () => true })
  for (const [route, advice, prepare] of [
    [{ schema: { body: { content }, consumes: [FORM] } }, '. Send text/plain or application/json'],
    [{ schema: { consumes: 'multipart/form-data' } }, '. Send multipart/form-data', withUploads],
    [{ schema: { consumes: ['*/*', 1, 'application/json; charset=utf-8'] } }, '. Send application/json'],
    [zod(z.object({})), '. Send application/json'],
    [{ schema: { body: OBJECT, consumes: ['text/csv'] } }, ''],
    [{ schema: { body: OBJECT } }, '', withUploads],
    [{ schema: { body: OBJECT } }, '', (app) => app.removeAllContentTypeParsers()],
    [{ schema: { body: { type: ['string', 'null'] } } }, ''],
    [{ schema: { body: { $ref: 'text' } } }, '', (app) => app.addSchema({ $id: 'text', type: 'string' })],
    [zod(z.string()), ''],
    [zod(z3.string()), ''],
    ...[z, z3].map((one) => [zod(one.instanceof(Buffer).optional()), '']),
    [zod(z3.object({}).refine(() => true)), '. Send application/json'],
    [{}, '']
  ] as any) {
    const post = await serve(t, route, { prepare })
    t.equal((await post(as('text/xml'))).detail, `The Content-Type text/xml is not supported${advice}`)
  }
})

t.test('a 415 that the app threw, mapped or translated keeps its text', async (t) => {
  const { FST_ERR_CTP_INVALID_MEDIA_TYPE: FastifyError }: any = errorCodes
  const stock = () => Object.assign(new FastifyError(), { message: 'Unsupported Media Type' })
  for (const [hook, error, init, detail] of [
    ['onRequest', errorWith({ statusCode: 415 }, 'Only PNG'), as('text/xml'), 'Only PNG'],
    ['onRequest', Object.assign(stock(), { message: 'Only PNG' }), as('text/xml'), 'Only PNG'],
    ['onRequest', stock(), as('application/json')],
    ['onRequest', stock(), {}],
    ['preHandler', stock(), as('text/csv')]
  ] as any) {
    const prepare = (app) => app.addContentTypeParser(/^text\/csv/, async () => 'parsed')
    const post = await serve(t, { [hook]: async () => { throw error } }, { prepare })
    t.hasStrict(await post(init), { status: 415, detail })
  }
  const post = await serve(t, {}, { options: { messages: { de: { 415: { detail: 'Falscher Typ' } } } } })
  t.equal((await post({ headers: { 'accept-language': 'de' }, body: Buffer.from('x') })).detail, 'Falscher Typ')
})

const MISTAKES = [
  [{}, 'the request has no body'],
  [{ body: '' }, 'the request has no body'],
  [{ body: JSON.stringify({ a: SECRET }) }, 'it was sent as text/plain'],
  [formData(), 'it was sent as multipart/form-data'],
  [asJson(JSON.stringify({ a: SECRET })), 'it is a string']
] as const

t.test('a body of the wrong type gets the reason in its detail, under every validator', async (t) => {
  const { Ajv, Zod, ...typeBoxes } = await validators()
  const routes = [
    ['Ajv', OBJECT],
    ['Ajv, a union', { anyOf: [OBJECT, { type: 'object', required: ['b'] }] }],
    ['Zod', z.object({ a: z.number() }), Zod.compiler],
    ...Object.entries(typeBoxes).map(([name, { Type, compiler }]) => [name, Type.Object({}), compiler]),
    ...Object.entries(await otherValidators()).map(([name, { schema, compilers }]) => [name, schema, compilers[0]])
  ]
  for (const [name, body, validatorCompiler] of routes) {
    const prepare = (app) => parseAs(app, 'multipart/form-data')
    const post = await serve(t, { schema: { body }, validatorCompiler }, { prepare })
    for (const [init, reason] of MISTAKES) {
      const { status, detail, errors: [only, ...others] } = await post(init)
      t.strictSame([status, only.pointer, others, detail], [400, '#', [], `body ${only.detail}, but ${reason}`], name)
      // Yup says that a missing body must not be null.
      if (name !== 'Yup') t.equal(only.detail, 'must be an object', name)
    }
  }
})

t.test('a missing body is not reported as the first item of a list', async (t) => {
  const lists = [LIST, { type: 'array', items: LIST }, { type: 'array', items: { type: 'string', minLength: 1 } }]
  for (const body of lists) {
    const post = await serve(t, { schema: { body } }, { options: { validation: { params: true } } })
    const { detail, errors } = await post()
    t.equal(detail, 'body must be an array, but the request has no body')
    t.strictSame(errors, [{ ...entry('#', 'type', 'must be an array'), params: { type: 'array' } }])
  }
  const post = await serve(t, { schema: { body: LIST } })
  t.hasStrict(await post({ body: '[{}]' }), {
    detail: 'body must be an array, but it was sent as text/plain', errors: [entry('#', 'type', 'must be an array')]
  })
  for (const value of [null, [null], ['a']]) t.equal((await post(asJson(value))).detail, 'body/0 must be an object')
})

t.test('a failure that only looks like such a mistake keeps its detail', async (t) => {
  const supply = (body) => async (request) => { request.body = body }
  const schema = { body: OBJECT }
  const schemaErrorFormatter = () => new Error('Ours')
  const { Zod: { compiler: validatorCompiler } } = await validators()
  const handler = ({ body }) => validationError(z.object({}).safeParse(body).error)
  const listWithMessage = { ...LIST, items: { ...OBJECT, errorMessage: 'is ours' } }
  const withAjvErrors = { ajv: { ...ALL_ERRORS.ajv, plugins: [require('ajv-errors')] } }
  withAjvErrors.ajv.customOptions = { ...ALL_ERRORS.ajv.customOptions, coerceTypes: 'array' as any }
  for (const [route, init, detail, server] of [
    [{ schema }, asJson(null), 'body must be an object'],
    [{ schema }, asJson({}), 'body/a is required'],
    [{ schema, preValidation: supply('text') }, {}, 'body must be an object'],
    [{ schema, preValidation: supply(null) }, {}, 'body must be an object'],
    [{ schema, preValidation: supply(1) }, { body: 'text' }, 'body must be an object'],
    [{ schema, preValidation: supply(undefined) }, asJson({}), 'body must be an object'],
    [{ schema: { body: LIST }, preValidation: supply(['text']) }, {}, 'body/0 must be an object'],
    [{ schema: { body: LIST }, preValidation: supply([null, null]) }, {}, 'body/0 must be an object'],
    [{ schema: { body: { type: 'number' } } }, { body: 'text' }, 'body must be a number'],
    [{ schema: { body: { type: 'string', pattern: 'b' } } }, { body: 'a' }, 'body must match the pattern "b"'],
    [{ schema: { querystring: { type: 'array' } } }, {}, 'query must be an array'],
    [{ schema, schemaErrorFormatter }, {}, 'Ours'],
    [{ schema: { body: LIST }, schemaErrorFormatter }, {}, 'Ours'],
    [{ schema: { body: z.object({}, 'is ours') }, validatorCompiler }, {}, 'body is ours'],
    [{ schema: { body: listWithMessage } }, {}, 'body/0 is ours', withAjvErrors],
    [{ handler }, {}, 'body must be an object']
  ] as any) t.equal((await (await serve(t, route, { server }))(init)).detail, detail)
})

t.test('a translated detail goes without the reason', async (t) => {
  const options = { validation: { messages: { de: { type: 'hat den falschen Typ' } } } }
  const post = await serve(t, { schema: { body: OBJECT } }, { options })
  t.equal((await post({ headers: { 'accept-language': 'de' } })).detail, 'body hat den falschen Typ')
  t.equal((await post()).detail, 'body must be an object, but the request has no body')
})

t.test('on HTTP/2, a body that no header announces is not called missing', async (t) => {
  const { app } = await build(t, {}, { http2: true })
  const session = http2.connect(await listen(app.post('/', { schema: { body: OBJECT } }, () => 'fine')))
  const detailOf = async (stream) => JSON.parse((await stream.toArray()).join('')).detail
  const post = (endStream) => session.request({ ':method': 'POST' }, { endStream })
  t.equal(await detailOf(post(true)), 'body must be an object, but the request has no body')
  t.equal(await detailOf(post(false).end('{}')), 'body must be an object')
  session.destroy()
})

t.test('a request without any header for a body, as curl -X POST sends it, has no body', async (t) => {
  const { app } = await build(t)
  const origin = await listen(app.post('/', { schema: { body: OBJECT } }, () => 'fine'))
  const { body } = await exchange(origin, 'POST / HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n')
  t.equal(JSON.parse(body).detail, 'body must be an object, but the request has no body')
})

t.test('outside a request, no reason is known', async (t) => {
  const { app } = await build(t)
  const handler = ({ validationError }) => toProblem(validationError).toJSON()
  app.post('/', { schema: { body: OBJECT }, attachValidation: true }, handler)
  t.equal((await app.inject({ method: 'POST', url: '/' })).json().detail, 'body must be an object')
})

t.test("a list that a parser has returned is not blamed on the body's type", async (t) => {
  const prepare = (app) => {
    parseAs(app, 'multipart/form-data')
    app.addContentTypeParser('application/x-ndjson', { parseAs: 'string' }, async (_request, text) =>
      text.split('\n').map((line) => JSON.parse(line)))
  }
  const post = await serve(t, { schema: { body: LIST } }, { prepare })
  for (const lines of ['null', '"a"', 'null\n{"a":1}']) {
    t.equal((await post(as('application/x-ndjson', lines))).detail, 'body/0 must be an object')
  }
  t.equal((await post(formData())).detail, 'body must be an array, but it was sent as multipart/form-data')
  const postText = await serve(t, { schema: { body: { type: 'array', items: { type: 'string', pattern: 'b' } } } })
  t.equal((await postText({ body: 'a' })).errors[0].pointer, '#/0')
})

t.test("a route's error handler can give Fastify's 415 another status and headers", async (t) => {
  for (const statusCode of [400, 415]) {
    const { app } = await build(t)
    const errorHandler = (error) => {
      throw Object.assign(
        error,
        { statusCode, headers: { 'accept-post': 'image/png' } }
      )
    }
    const response = await app.post('/', { errorHandler }, () => 'never').inject(
      { method: 'POST', url: '/', ...as(FORM) }
    )
    t.strictSame([problemOf(response).status, response.headers['accept-post']], [statusCode, 'image/png'])
  }
})

t.test('malformed JSON is named, without a warning, also if the parser gives its error no frames', async (t) => {
  const post = await serve(t, {})
  const parsingWith = (parse, members = {}) => serve(t, {}, {
    prepare: (app) => app.addContentTypeParser('application/json', { parseAs: 'string' }, async (_request, text) => {
      try {
        return parse(text)
      } catch (error) {
        throw Object.assign(error, { statusCode: 400 }, members)
      }
    })
  })
  for (const body of [`{"a":${SECRET}}`, '{"__proto__":{}}']) {
    t.match(await post(as('application/json', body)), { status: 400, detail: /ody is not valid JSON/ })
    const problem = await (await parsingWith(secureJson.parse))(as('application/json', body))
    t.has(problem, { status: 400, detail: 'The body is not valid JSON' })
  }
  // The app's own parser keeps its message, and so does a marked error.
  for (const postTo of [await parsingWith(JSON.parse), await parsingWith(secureJson.parse, { expose: true })]) {
    t.match(await postTo(as('application/json', '{')), { status: 400, detail: /position 1/ })
  }
})

t.test('JSON inside a valid body is not blamed on the body', async (t) => {
  const handler = ({ body }, reply) => {
    try {
      return secureJson.parse(body.filter)
    } catch (error) {
      return reply.send(Object.assign(error, { statusCode: 400 }))
    }
  }
  const { app } = await build(t)
  const response = await app.post('/', handler).inject({ method: 'POST', url: '/', payload: { filter: '{' } })
  t.has(problemOf(response), { status: 400, detail: undefined })
  t.equal(toProblem(Object.assign(new SyntaxError('Bad XML'), { statusCode: 400 })).detail, 'Bad XML')
})
