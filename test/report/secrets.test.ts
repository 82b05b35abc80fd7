import { readFile } from 'node:fs/promises'
import { PassThrough } from 'node:stream'
import Boom from '@hapi/boom'
import t from 'tap'
import { httpErrors } from '../../lib'
import { readProblem } from '../../lib/client'
import { build, errorWith, lineOf, SECRET, thrower } from '../support/app'

async function loggingWith (t, loggerOptions, options = {}) {
  const logs = []
  const logger = { ...loggerOptions, stream: { write: (line) => logs.push(JSON.parse(line)) } }
  const { answer } = await thrower(t, options, { logger })
  return async (error) => {
    logs.length = 0
    await answer(error)
    return lineOf(logs)
  }
}

t.test('a value that is not an Error is logged by its class and the names of its keys', async (t) => {
  const lineFor = await loggingWith(t, {})
  const user = { name: SECRET, password: SECRET, message: 'No user', code: 7, status: 404 }
  const described = { name: 'Object', message: 'No user', code: '7', status: 404, keys: ['name', 'password'] }
  for (const [cause, expected] of [
    [user, described],
    [
      new Response(SECRET, { status: 401, headers: { 'set-cookie': SECRET } }),
      { name: 'Response', status: 401, keys: [] }
    ],
    [[SECRET], { name: 'Array' }],
    [Buffer.from(SECRET), { name: 'Buffer' }],
    [503, { message: '503' }]
  ] as any) t.strictSame((await lineFor(httpErrors.conflict('Taken', { cause }))).causes, [expected])

  t.strictSame((await lineFor(user)).causes, [described])
  const line = await lineFor(httpErrors.conflict('Taken', { cause: new AggregateError([{ password: SECRET }]) }))
  t.notMatch(JSON.stringify(line), SECRET)
  const wide = Object.fromEntries(Array.from({ length: 1000 }, (_, index) => [`${index}`.padEnd(1000), 1]))
  t.ok(JSON.stringify(await lineFor(httpErrors.conflict('Taken', { cause: wide }))).length < 5000)
})

t.test('a document from readProblem stays whole', async (t) => {
  const headers = { 'content-type': 'application/problem+json' }
  const cause = await readProblem({ headers, data: { status: 409, available: 3 } })
  const lineFor = await loggingWith(t, {})
  t.match((await lineFor(httpErrors.badGateway('Down', { cause }))).causes, [{ message: /available: 3/ }])
  t.equal((await lineFor(cause)).err.available, 3)
})

t.test('the redact paths for err apply to causes', async (t) => {
  const mask = (text) => text.replace(SECRET, '***')
  const errors = () => [
    errorWith({ statusCode: 409, expose: false, code: 'A', cause: new Error(SECRET) }),
    httpErrors.badGateway('Down', { cause: errorWith({ code: 'A' }) }),
    Object.freeze(errorWith({ code: 'A' })),
    new AggregateError([errorWith({ code: 'A' })])
  ]
  for (const [loggerOptions, message] of [
    [{ redact: ['err'] }, '[Redacted]'],
    [{ redact: ['err.message'] }, '[Redacted]'],
    [{ redact: ['*.message'] }, '[Redacted]'],
    [{ redact: { paths: ['err'], remove: true } }, undefined],
    [{ redact: { paths: ['err.message'], censor: mask } }, '***'],
    [{ redact: ['err.message'], serializers: { err: ({ message, code }) => ({ message, code }) } }, '[Redacted]']
  ] as any) {
    const lineFor = await loggingWith(t, loggerOptions)
    for (const error of errors()) {
      const { causes, err, msg } = await lineFor(error)
      // With an own serializer, a frozen error is no obstacle, and so has no entry.
      if (causes === undefined) t.equal(err.message, message)
      else t.hasStrict(causes[0], { message, code: 'A' })
      t.notMatch(JSON.stringify([causes, error.message === '' && msg]), SECRET)
    }
  }
  const codeOnly = await loggingWith(t, { redact: ['err.code'] })
  t.hasStrict((await codeOnly(errors()[1])).causes, [{ message: SECRET, code: '[Redacted]' }])
  const other = await loggingWith(t, { redact: ['req.headers', 'err.config'] })
  t.equal((await other(errors()[1])).causes[0].message, SECRET)
})

function clientError () {
  const url = `https://ann:${SECRET}@pay.example/charge?key=${SECRET}`
  const config = { method: 'post', url, headers: { authorization: SECRET }, params: { key: SECRET }, data: SECRET }
  const request = Object.assign(new PassThrough(), { method: 'POST', path: `/charge?key=${SECRET}`, _header: SECRET })
  const headers = { date: 'today', 'set-cookie': SECRET }
  const response = { status: 401, headers, config, request, data: { error: 'Bad key', query: 'kept' } }
  class ClientError extends Error {}
  return Object.assign(new ClientError(`Request failed: POST ${url}`), {
    config, request, response, socket: request, requestBody: SECRET, retry () {}, attempts: [{ request: config }]
  })
}

t.test("an HTTP client's error is logged without its request", async (t) => {
  const lineFor = await loggingWith(t, {})
  const error = clientError()
  const { err, msg } = await lineFor(error)
  t.equal(msg, 'Request failed: POST https://pay.example/charge')
  t.match(err, { type: 'ClientError', stack: /secrets\.test/ })
  t.strictSame(err.config, { method: 'post', url: 'https://pay.example/charge' })
  t.strictSame(err.response, { status: 401, headers: { date: 'today' }, data: error.response.data })
  t.equal(error.config.headers.authorization, SECRET, 'the error itself is not changed')

  const cyclic = Object.assign(new Error('Outer'), { inner: clientError() })
  for (const thrown of [
    error,
    Object.assign(cyclic, { self: cyclic }),
    new Error('Outer', { cause: error }),
    new AggregateError([1, error], 'Outer'),
    Boom.badGateway('Down', clientError()),
    httpErrors.conflict('Taken', { cause: error }),
    Object.assign(clientError(), { response: undefined, isAxiosError: true }),
    Object.assign(clientError(), { response: undefined, name: 'RequestError', options: {} }),
    Object.assign(clientError(), { data: { res: error.request }, at: new Date(0), text: 'kept', bytes: Buffer.of(1) }),
    Object.assign(clientError(), { broken: { toJSON () { throw new Error('Broken') } } }),
    error.response
  ]) t.notMatch(JSON.stringify(await lineFor(thrown)), SECRET)
})

t.test('no member moves out of the reach of redact, and the app can ask for the whole error', async (t) => {
  const redacted = await (await loggingWith(t, { redact: ['err.config', 'err.response'] }))(clientError())
  t.hasStrict(redacted.err, { config: '[Redacted]', response: '[Redacted]' })
  t.strictSame(Object.keys(redacted.err).filter((name) => !(name in clientError())), ['type'])

  const serializers = { err: ({ config }) => ({ config }) }
  for (const lineFor of [await loggingWith(t, {}, { logErrorIf: () => true }), await loggingWith(t, { serializers })]) {
    t.equal((await lineFor(clientError())).err.config.headers.authorization, SECRET)
  }
  const own = errorWith({ request: { url: '/a?b=1', body: 'kept' }, options: { dryRun: true } }, 'Ours')
  t.has((await (await loggingWith(t, {}))(own)).err, { ...own }, "the app's own error is not touched")
})

t.test('without request logging, a crash is logged without its URL', async (t) => {
  const { app, logs } = await build(t, {}, { disableRequestLogging: true })
  await app.get('/reset/:token', () => new Error('Crash')).inject(`/reset/${SECRET}?token=${SECRET}`)
  t.hasStrict(logs, [{ level: 50, method: 'GET', path: '/reset/:token', req: undefined, err: { message: 'Crash' } }])
  t.notMatch(JSON.stringify(logs), SECRET)
})

t.test("the error in a Boom's data is a cause, and a long code is cut", async (t) => {
  const lineFor = await loggingWith(t, {})
  const fsError = await readFile('missing.txt').catch((error) => error)
  t.match((await lineFor(Boom.preconditionFailed('Not stored', fsError))).causes, [{}, { code: 'ENOENT' }])
  const long = 'x'.repeat(100_000)
  t.ok(JSON.stringify(await lineFor(errorWith({ statusCode: 409, code: long, name: long }, 'Ours'))).length < 2000)
})
