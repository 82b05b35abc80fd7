import t from 'tap'
import { bareApp, errorWith, problemOf, SECRET } from '../support/app'
import { blockOf } from '../support/docs'
import { fits, schemaOf } from '../support/openapi'
import { appFrom, compile } from '../support/run-docs'

t.test('the migration checklist makes every error of an app a problem, and the spec true', async (t) => {
  const Message = { type: 'object', properties: { message: { type: 'string' } } }
  const addOtherRoutes = (app) => app
    .get('/crash', () => { throw new Error(SECRET) })
    .get('/duplicate', () => { throw errorWith({ code: 'ER_DUP_ENTRY' }) })
  const requests = [{ method: 'POST', url: '/login' }, '/crash', '/duplicate', '/a', '/b', '/c']
  async function answersOf (app) {
    const responses = []
    for (const request of requests) responses.push(await app.inject(request))
    return responses
  }

  const { app: before } = bareApp(t)
  await before.register(require('@fastify/rate-limit'), { global: false })
  before.setErrorHandler((error, _request, reply) => {
    reply.code(error.code === 'ER_DUP_ENTRY' ? 409 : error.statusCode ?? 500).send({ message: 'Failed' })
  })
  const preHandler = before.rateLimit({ max: 2, timeWindow: '1 minute' })
  before.setNotFoundHandler({ preHandler }, (_request, reply) => reply.code(404).send({ message: 'Not Found' }))
  before.post('/login', { schema: { response: { 401: Message } } }, (_request, reply) =>
    reply.code(401).send({ message: 'No' })
  )
  const statuses = (await answersOf(addOtherRoutes(before))).map(({ statusCode }) => statusCode)
  t.strictSame(statuses, [401, 500, 409, 404, 404, 429])

  const after = addOtherRoutes(await appFrom(t, 'docs/migrating.md', 'Checklist'))
  const documents = (await answersOf(after)).map(problemOf)
  t.strictSame(documents.map(({ status }) => status), statuses)
  const spec = after.swagger()
  const { responses } = spec.paths['/login'].post
  t.strictSame(Object.keys(responses[401].content), ['application/problem+json'])
  t.ok(documents[0].detail === 'Wrong password' && fits(spec, schemaOf(responses[401]), documents[0]))
  t.ok(fits(spec, schemaOf(spec.paths['/duplicate'].get.responses.default), documents[2]))
})

t.test('what the migration page says of life without sensible', async (t) => {
  const { httpErrors } = require('fastify-problem-json')
  const { app } = bareApp(t)
  await app.register(require('fastify-problem-json'))
  app.get('/public', () => httpErrors.badGateway('Shown'))
  app.get('/hidden', () => httpErrors.badGateway(SECRET, { expose: false }))
  app.get('/changed', () => Object.assign(httpErrors.notFound(), { statusCode: 410 }))
  app.get('/wrapped', () => new Error('Sync failed', { cause: httpErrors.notFound() }))
  app.get('/fault', () => httpErrors.internalServerError(httpErrors.notFound()))
  t.strictSame([(await app.inject('/wrapped')).statusCode, (await app.inject('/fault')).statusCode], [404, 500])
  t.equal(problemOf(await app.inject('/public')).detail, 'Shown')
  t.equal(problemOf(await app.inject('/hidden')).status, 502)
  t.equal(problemOf(await app.inject('/changed')).status, 404)
  t.throws(() => httpErrors.notFound(42), TypeError)
})

t.test("the old error body's names", async (t) => {
  const app = await appFrom(t, 'docs/migrating.md', "From Fastify's default error body")
  app.get('/', (_request, reply) => reply.internalServerError(errorWith({}).message))
  t.has(problemOf(await app.inject('/')), {
    statusCode: 500,
    error: 'Internal Server Error',
    message: 'Internal Server Error'
  })
})

t.test('old clients keep the members of a rewritten 4xx, and get no others', async (t) => {
  const app = await appFrom(t, 'docs/migrating.md', "From Fastify's default error body")
  const old = { error: 'INVALID_BODY', message: 'Check the form', issues: [{ path: 'name' }] }
  app.get('/sent', (_request, reply) => reply.code(400).send(old))
  app.get('/crash', (_request, reply) => reply.code(500).send({ message: SECRET }))
  app.get('/thrown', () => errorWith({ statusCode: 409, body: { token: SECRET } }, 'Taken'))
  t.has(problemOf(await app.inject('/sent')), { ...old, statusCode: 400, detail: 'Check the form' })
  t.has(problemOf(await app.inject('/crash')), { statusCode: 500, message: 'Internal Server Error' })
  t.has(problemOf(await app.inject('/thrown')), { error: 'Conflict', message: 'Taken' })
})

t.test("the migration page's code compiles under the type providers", async (t) => {
  const page = (heading, language) => blockOf('docs/migrating.md', heading, language)
  const head = (provider, from) => `
    import Fastify from 'fastify'
    import problemJson from 'fastify-problem-json'
    import type { ${provider} } from '${from}'
    const app = Fastify().withTypeProvider<${provider}>()
    ${page('Checklist')}
    ${page("From Fastify's default error body")}`
  const files = {
    'typebox-5.mts': head('TypeBoxTypeProvider', 'type-provider-typebox-5'),
    'typebox-6.mts': head('TypeBoxTypeProvider', '@fastify/type-provider-typebox'),
    'zod.mts': head('ZodTypeProvider', 'fastify-type-provider-zod')
  }
  t.strictSame(compile(t, files), { stdout: '', status: 0 })
})

t.test("an app's own error class keeps its message under expose", async (t) => {
  const app = await appFrom(t, 'docs/privacy.md', 'Bundles, shared packages and expose')
  t.has(problemOf(await app.inject({ method: 'POST', url: '/users' })), { status: 409, detail: 'User already exists' })
})

t.test('a plain object loses its extra members, and an onError hook sees the error before any mapper', async (t) => {
  const problemJson = require('fastify-problem-json')
  const { app } = bareApp(t)
  const seen = []
  await app.register(problemJson, { mappers: [problemJson.mapError('23505', 409)] })
  app.addHook('onError', async (_request, _reply, { code, statusCode }) => { seen.push([code, statusCode]) })
  app.get('/duplicate', () => errorWith({ code: '23505' }))
  const object = { statusCode: 409, message: 'Taken', code: 'TAKEN', field: 'email' }
  app.get('/object', () => { throw object })
  t.equal(problemOf(await app.inject('/duplicate')).status, 409)
  t.strictSame(seen, [['23505', undefined]])
  t.hasStrict(
    problemOf(await app.inject('/object')),
    { status: 409, detail: undefined, code: 'TAKEN', field: undefined }
  )
})
