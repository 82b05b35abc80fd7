import assert from 'node:assert/strict'
import { readFile } from 'node:fs/promises'
import createFastifyError from '@fastify/error'
import Boom from '@hapi/boom'
import createHttpError from 'http-errors'
import t from 'tap'
import { httpErrors } from '../../lib'
import { after, errorWith, SECRET, thrower } from '../support/app'

const QUIET = { instance: false, requestId: false }
const textOf = ({ status, detail, code }) => ({ status, detail, code })
const hidden = (status) => textOf({ status })
const caught = (fail) => (async () => fail())().catch((error) => error)

t.test("a 5xx keeps its error's message, code and members to itself", async (t) => {
  const { answer, errors } = await thrower(t, QUIET)
  const members = { code: SECRET, password: SECRET }
  for (const [error, request, status] of [
    [errorWith(members), {}, 500],
    [errorWith({ ...members, statusCode: 500 }), {}, 500],
    [errorWith({ ...members, statusCode: 503 }), {}, 503],
    [errorWith(members), after(500), 500],
    [httpErrors.internalServerError(SECRET), {}, 500],
    [httpErrors.badGateway(SECRET, { expose: false }), {}, 502]
  ]) {
    t.strictSame(textOf(await answer(error, request)), hidden(status))
    t.hasStrict(errors(), [{ err: { message: SECRET } }])
  }
})

t.test('an error that was never written for a client keeps its text to itself', async (t) => {
  const { answer, warnings, errors } = await thrower(t, QUIET)
  const noFile = await readFile(SECRET).catch((error) => error)
  class TypeORMError extends Error {}
  const infrastructure = [
    noFile,
    new Error(SECRET, { cause: new AggregateError([noFile]) }),
    errorWith({ severity: 'FATAL', code: '28P01' }),
    errorWith({ sqlState: '28000', code: SECRET }),
    errorWith({ code: 'SQLITE_BUSY' }),
    new (class QueryFailedError extends TypeORMError {})(SECRET),
    errorWith({ stack: `Error: ${SECRET}\n    at Client.end (C:\\app\\node_modules\\pg\\lib\\client.js:1:1)` })
  ]
  const bugs = [
    await caught(() => undefined[SECRET]),
    await caught(() => assert.equal(SECRET, 1)),
    new Error(SECRET, { cause: new SyntaxError() })
  ]

  for (const error of [...infrastructure, ...bugs]) {
    t.strictSame(textOf(await answer(error, after(409))), hidden(409))
    t.match(warnings(), [{ err: { stack: String }, res: { statusCode: 409 } }])
    for (const status of [401, 403]) {
      const expected = bugs.includes(error) ? status : 500
      t.strictSame(textOf(await answer(error, after(status))), hidden(expected))
      t.equal([...warnings(), ...errors()].length, 1)
    }
  }
  t.equal((await answer(errorWith({ sqlState: '28000', statusCode: 401 }))).status, 500, 'as basic-auth passes it on')
})

t.test("the app's own words are still sent", async (t) => {
  const { answer, warnings } = await thrower(t, QUIET)
  const cause = errorWith({ sqlState: '23000' })
  const fromHelper = 'Error: Wrong key\n    at check (/app/auth.js:1:1)\n    at run (/app/node_modules/knex/a.js:1:1)'
  for (const members of [{}, { stack: fromHelper }, { cause, expose: true }]) {
    const document = await answer(errorWith(members, 'Wrong key'), after(401))
    t.strictSame(textOf(document), { status: 401, detail: 'Wrong key', code: undefined })
  }
  t.equal((await answer(errorWith({ statusCode: 409, cause }, 'Taken'))).detail, 'Taken')
  t.equal((await answer(Object.assign(new SyntaxError('Bad XML'), { statusCode: 400 }))).detail, 'Bad XML')
  t.equal((await answer(errorWith({ statusCode: 404, syscall: 'open' }))).detail, undefined)
  t.strictSame(warnings(), [])
})

t.test('hideForeignMessages sends only what is marked as public', async (t) => {
  const { answer } = await thrower(t, { ...QUIET, hideForeignMessages: true })
  const cases = [
    [errorWith({ status: 402, code: SECRET }), hidden(402)],
    [new Error(SECRET), hidden(409)],
    [createHttpError(403, 'No', { code: 'NO' }), { status: 403, detail: 'No', code: 'NO' }],
    [Boom.resourceGone('Gone away'), { status: 410, detail: 'Gone away', code: undefined }],
    [new (createFastifyError('FST_LATE', 'Too late', 425))(), { status: 425, detail: 'Too late', code: 'FST_LATE' }],
    [new (createFastifyError('FST_DOWN', SECRET, 503))(), hidden(503)],
    [httpErrors.locked('Ours', { code: 'OURS' }), { status: 423, detail: 'Ours', code: 'OURS' }]
  ]
  for (const [error, expected] of cases) t.strictSame(textOf(await answer(error, after(409))), expected)
})

t.test('an error with a status of its own is judged by itself', async (t) => {
  const { answer, warnings } = await thrower(t, QUIET)
  class TypeORMError extends Error {}
  const causes = {
    'no row': [Object.assign(new TypeORMError(SECRET), { name: 'EntityNotFoundError' }), []],
    bug: [await caught(() => JSON.parse(SECRET)), []],
    'no file': [await readFile(SECRET).catch((error) => error), [401]],
    constraint: [errorWith({ sqlState: '23000' }), [401]],
    outage: [errorWith({ syscall: 'connect', code: 'ECONNREFUSED' }), [401, 409]]
  }
  for (const [name, [cause, warnedUnder]] of Object.entries(causes)) {
    for (const statusCode of [401, 409]) {
      const own = (message, members = {}) => errorWith({ statusCode, code: 'OURS', cause, ...members }, message)
      const label = `${name} behind ${statusCode}`
      t.strictSame(textOf(await answer(own('No'))), { status: statusCode, detail: 'No', code: 'OURS' }, label)
      t.equal(warnings().filter(({ err }) => err.stack).length, warnedUnder.includes(statusCode) ? 1 : 0, label)

      if (name === 'bug' && statusCode === 409) continue
      t.strictSame(textOf(await answer(own(`No: ${cause.message}`))), hidden(statusCode), label)
      t.equal(warnings().length, 1, label)
    }
  }
  const quoting = (statusCode, cause, members = {}) => errorWith({ statusCode, cause, ...members }, 'Bad: at 1')
  t.equal((await answer(quoting(400, new SyntaxError('at 1')))).detail, 'Bad: at 1')
  t.equal((await answer(quoting(401, new SyntaxError('at 1'), { expose: true }))).detail, 'Bad: at 1')
  t.equal((await answer(quoting(401, new SyntaxError()))).detail, 'Bad: at 1')
  for (const cause of [new Error('at 1'), 'at 1', { name: 'Other' }]) {
    t.equal((await answer(quoting(401, cause))).detail, 'Bad: at 1')
  }
})

t.test('an error that is itself internal is not made public by the status of an auth plugin', async (t) => {
  const { answer } = await thrower(t, QUIET)
  const cause = errorWith({ syscall: 'connect' })
  for (const statusCode of [401, 403, 407]) {
    t.equal((await answer(Object.assign(new TypeError('fetch failed', { cause }), { statusCode }))).status, 500)
    const bug = Object.assign(new TypeError(SECRET), { statusCode })
    t.strictSame(textOf(await answer(bug)), hidden(statusCode))
  }
  const ofPlugin = Object.assign(new TypeError('Bad token'), { statusCode: 401, code: 'FST_JWT' })
  t.equal((await answer(ofPlugin)).detail, 'Bad token')
})

t.test('"no such row" is an answer, and no outage', async (t) => {
  const { answer, warnings } = await thrower(t, QUIET)
  for (const members of [
    { name: 'SequelizeEmptyResultError' },
    { name: 'PrismaClientKnownRequestError', code: 'P2025' }
  ]) {
    t.strictSame(textOf(await answer(errorWith({ statusCode: 401, ...members }))), hidden(401))
    t.strictSame(textOf(await answer(errorWith(members), after(404))), hidden(404))
    t.strictSame(warnings(), [])
    t.equal((await answer(errorWith({ ...members, cause: errorWith({ syscall: 'read' }) }), after(401))).status, 500)
  }
  const unreachable = errorWith({ name: 'DocumentNotFoundErrorOfReplica', hasErrorLabel () {} })
  t.equal((await answer(unreachable, after(401))).status, 500)
})

t.test("a driver's error is known by what only a driver writes", async (t) => {
  const { answer } = await thrower(t, QUIET)
  class ErrorReply extends Error {}
  const under401 = (error) => answer(Object.assign(error, { statusCode: 401 }))
  for (const error of [
    errorWith({ severity: 'FEHLER', code: 'U0001', routine: undefined }),
    errorWith({ severity: 'FATAL', severity_local: 'FATAL', code: '3D000' }),
    errorWith({ code: 'PROTOCOL_CONNECTION_LOST' }),
    errorWith({ code: 'PROTOCOL_ERROR', fatal: true }),
    errorWith({ command: { name: 'get', args: [] } }),
    errorWith({ hasErrorLabel () {} }),
    errorWith({ code: 'CONNECT_TIMEOUT', errno: 'CONNECT_TIMEOUT' }),
    errorWith({ nativeError: new Error(), client: 'postgres' }),
    new (class DriverException extends Error {})(SECRET),
    new (class SimpleError extends ErrorReply {})(SECRET)
  ]) t.equal((await under401(error)).status, 500, Object.keys(error).join())

  for (const error of [
    errorWith({ code: 'E1001', severity: 'low' }, 'Ours'),
    errorWith({ code: '40101', severity: 'ERROR' }, 'Ours'),
    errorWith({ code: '23505', severity: 'low' }, 'Ours'),
    errorWith({ code: 'PROTOCOL_NOT_ALLOWED' }, 'Ours'),
    errorWith({ command: { name: 'login' } }, 'Ours'),
    errorWith({ name: 'EntityNotFoundError' }, 'Ours'),
    errorWith({ code: '23505', severity: 'ERROR_OF_USER' }, 'Ours'),
    ...['MongoliaNotServedError', 'NotInMongoError', 'RetriedKnexTimeoutError', 'RedisErrorPage', 'OurTypeORMError']
      .map((name) => errorWith({ name }, 'Ours')),
    errorWith({ name: 'OurDriverAdapterError' }, 'Ours'),
    new (class SimpleErrorPage extends ErrorReply {})('Ours'),
    new ErrorReply('Ours'),
    new (class SimpleError extends Error {})('Ours')
  ]) t.strictSame(textOf(await under401(error)), { status: 401, detail: 'Ours', code: error.code })
})

t.test('a Boom does not pass on the message of a system or driver error that it wraps', async (t) => {
  const { answer } = await thrower(t, QUIET)
  const refused = () => errorWith({ syscall: 'connect' })
  for (const wrapped of [refused(), errorWith({ cause: refused() })]) {
    t.strictSame(textOf(await answer(Boom.badGateway('Down', wrapped))), hidden(502))
  }
  t.equal((await answer(Boom.badRequest(new SyntaxError('Bad XML')))).detail, 'Bad XML')
})

t.test("an app's own error may have the code of a failed call", async (t) => {
  const { answer } = await thrower(t, QUIET)
  for (const code of ['ERR_CANCELED', 'ABORT_ERR', 'ETIMEDOUT']) {
    const Refusal = createFastifyError(code, 'Your plan has ended', 403)
    t.strictSame(textOf(await answer(new Refusal())), { status: 403, detail: 'Your plan has ended', code })
  }
  const cancelled = { code: 'ERR_CANCELED', statusCode: 403 }
  t.has(await answer(errorWith(cancelled, 'Your plan has ended')), { status: 403, detail: 'Your plan has ended' })
  for (const name of ['CanceledError', 'CancelError']) {
    t.strictSame(textOf(await answer(errorWith({ ...cancelled, name }))), hidden(500), 'axios and got')
  }
})

t.test('a call that got no answer is an outage, and a refusal is not', async (t) => {
  const { answer, errors, warnings } = await thrower(t, QUIET)
  const under401 = (error) => answer(Object.assign(error, { statusCode: 401 }))
  for (const error of [
    new DOMException(SECRET, 'TimeoutError'),
    new DOMException(SECRET, 'AbortError'),
    new TypeError('fetch failed'),
    ...['ECONNRESET', 'ETIMEDOUT', 'UND_ERR_CONNECT_TIMEOUT', 'UND_ERR_SOCKET', 'ERR_JWKS_TIMEOUT', 'ABORT_ERR']
      .map((code) => errorWith({ code })),
    errorWith({ name: 'TimeoutError', request: new Request('http://127.0.0.1') }),
    errorWith({ name: 'NetworkError', request: new Request('http://127.0.0.1') }),
    errorWith({ code: 'EAI_AGAIN', isAxiosError: true }),
    errorWith({ code: 'EAI_AGAIN', name: 'RequestError', timings: {} }),
    errorWith({ code: 'ERR_TLS_CERT_ALTNAME_INVALID' }),
    errorWith({ code: 'ERR_SSL_WRONG_VERSION_NUMBER', library: 'SSL routines' }),
    errorWith({ code: 'ERR_SSL_WRONG_VERSION_NUMBER', errno: 'ERR_SSL_WRONG_VERSION_NUMBER' }),
    ...['node:_tls_wrap', 'node:internal/tls/wrap']
      .map((module) => errorWith({ stack: `Error: expired\n    at TLSSocket.onConnectSecure (${module}:1:1)` })),
    errorWith({ code: 14, metadata: {} }, `14 UNAVAILABLE: ${SECRET}`),
    errorWith({ code: 'ERR_JOSE_GENERIC' }, 'Expected 200 OK from the JSON Web Key Set HTTP response')
  ]) {
    t.has(await answer(errorWith({ statusCode: 409, cause: error }, 'Ours')), { status: 409, detail: 'Ours' })
    t.equal(warnings().length, 1)
    t.equal((await under401(error)).status, 500, String(error))
    t.equal(errors().length, 1)
  }
  for (const error of [
    errorWith({ name: 'TimeoutError', request: { id: 1 } }, 'The session has timed out'),
    errorWith({ name: 'NetworkError' }, 'Your network is not allowed'),
    errorWith({ code: 'CONNECT_ACCOUNT_FIRST' }, 'Connect your account'),
    errorWith({ client: 'web' }, 'Unknown client'),
    errorWith({ nativeError: new Error('Bad signature') }, 'Bad token'),
    errorWith({ code: 'SESSION_ETIMEDOUT' }, 'Ours'),
    errorWith({ code: 'CERT_HAS_EXPIRED', name: 'RequestError' }, 'Your certificate has expired'),
    errorWith({ code: 'ERR_SSL_REQUIRED' }, 'Use HTTPS'),
    errorWith({ code: 14 }, '14 UNAVAILABLE: seats'),
    errorWith({ code: 16, metadata: {} }, '16 UNAUTHENTICATED: Bad token'),
    errorWith({ code: 'ERR_JOSE_GENERIC' }, 'Bad token'),
    new Error('fetch failed'),
    new DOMException('Invalid character', 'InvalidCharacterError')
  ]) t.has(await under401(error), { status: 401, detail: error.message })
  t.equal((await answer(errorWith({ statusCode: 408, code: 'ETIMEDOUT' }, 'Too slow'))).detail, 'Too slow')
})

t.test('what http-errors and Boom mark as public is sent, also under hideForeignMessages', async (t) => {
  const { answer } = await thrower(t, { hideForeignMessages: true })
  const noFile = () => readFile('missing.txt').catch((error) => error)
  t.equal((await answer(createHttpError(400, new Error('Bad file')))).detail, 'Bad file')
  t.equal((await answer(httpErrors.badRequest(await noFile()))).detail, undefined)
  t.equal((await answer(Boom.boomify(new Error('Down'), { statusCode: 503 }))).detail, 'Down')
  t.equal((await answer(Boom.boomify(new Error(SECRET)))).status, 500)
})

t.test("a client's text in a message is not mistaken for the first frame of the stack", async (t) => {
  const { answer } = await thrower(t)
  for (const frame of ['b (node:_tls_wrap:1', 'b (node:internal/tls/wrap:1:1)', 'b (/app/node_modules/pg/a.js:1:1)']) {
    const message = `Unknown user a\n    at ${frame}`
    t.has(await answer(Object.assign(new Error(message), { statusCode: 401 })), { status: 401, detail: message })
  }
})

t.test("a client's text in a driver's message does not hide the driver's frame", async (t) => {
  const { answer } = await thrower(t)
  const message = `No row ${SECRET}\n    at b (/app/a.js:1:1)`
  const stack = `Error: ${message}\n    at query (/app/node_modules/pg/lib/client.js:1:1)`
  t.equal((await answer(errorWith({ statusCode: 401, stack }, message))).status, 500)
})

t.test('if a message imitates a frame and the stack does not begin with it, no frame is used', async (t) => {
  const { answer } = await thrower(t)
  const message = 'No row\n    at b (/app/node_modules/pg/a.js:1:1)'
  for (const stack of [`Error: ${message}`, `Error: Other ${message}`]) {
    t.equal((await answer(errorWith({ statusCode: 401, stack }, message))).status, 401)
  }
})
