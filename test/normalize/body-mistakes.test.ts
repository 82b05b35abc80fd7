import { errorCodes } from 'fastify'
import t from 'tap'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { build, errorWith, problemOf, SECRET, since } from '../support/app'
import { listen } from '../support/wire'

const OBJECT = { type: 'object', required: ['a'] }
const FORM = 'application/x-www-form-urlencoded'

const as = (type, body = '{"a":1}') => ({ headers: { 'content-type': type }, body })
const parseAs = (app, type) => app.addContentTypeParser(type, (_request, _payload, done) => done(null))

function formData () {
  const body = new FormData()
  body.set('a', SECRET)
  return { body }
}

/** Returns a function that posts to the route with `fetch`, and returns the problem. */
async function serve (t, route, { options = {}, prepare = (_app) => {} } = {}) {
  const { app, warnings } = await build(t, options)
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
    const prepare = (app) => app.addContentTypeParser(/csv/, { parseAs: 'string' }, async (_request, text) => text)
    const post = await serve(t, { [hook]: async () => { throw error } }, { prepare })
    t.hasStrict(await post(init), { status: 415, detail })
  }
  const post = await serve(t, {}, { options: { messages: { de: { 415: { detail: 'Falscher Typ' } } } } })
  t.equal((await post({ headers: { 'accept-language': 'de' }, body: Buffer.from('x') })).detail, 'Falscher Typ')
})
