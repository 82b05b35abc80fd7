import { execSync } from 'node:child_process'
import { readFile } from 'node:fs/promises'
import createFastifyError from '@fastify/error'
import Boom from '@hapi/boom'
import createHttpError from 'http-errors'
import Joi from 'joi'
import t from 'tap'
import { z } from 'zod'
import { httpErrors, mapError, toProblem } from '../../lib'
import { after, build, errorWith, problemOf, SECRET, thrower } from '../support/app'

const HEADERS = { 'WWW-Authenticate': 'Bearer', 'retry-after': '5', allow: 'GET', 'x-more': '1' }
const MEMBERS = { statusCode: 409, code: 'CODE', headers: HEADERS }
const APP = { detail: 'Text', code: 'CODE', headers: ['Bearer', '5', 'GET', '1'] }
const LIBRARY = { detail: undefined, code: undefined, headers: ['Bearer', '5', 'GET', undefined] }
const UNKNOWN = { ...APP, detail: undefined }

const thrownAt = (frames, members = {}) =>
  errorWith({ ...MEMBERS, stack: ['Error: Text', frames].flat().join('\n    at '), ...members }, 'Text')
const IN_SDK = 'call (/app/node_modules/sdk/index.js:1:1)'
const IN_APP = 'handler (/app/routes.js:1:1)'

function caught (fail, members = {}) {
  try {
    fail()
  } catch (error) {
    return Object.assign(error, members)
  }
}

async function viewer (t, options = {}) {
  const { respond, warnings } = await thrower(t, options)
  async function view (error) {
    const response = await respond(error)
    const { status, detail, code } = problemOf(response)
    t.equal(status, error.statusCode)
    return { detail, code, headers: Object.keys(HEADERS).map((name) => response.headers[name.toLowerCase()]) }
  }
  return { view, warnings }
}

t.test('the first stack frame decides what a client sees, and never the status', async (t) => {
  const { view } = await viewer(t)
  for (const [frames, expected] of [
    [[IN_APP, IN_SDK], APP],
    ['file:///app/routes.mjs:1:1', APP],
    ['handler (C:\\app\\routes.js:1:1)', APP],
    [['JSON.parse (<anonymous>)', 'async Promise.all (index 0)', IN_APP], APP],
    ['/app/node_modules/@fastify/rate-limit/index.js:1:1', APP],
    ['/app/node_modules/fastify-guard/index.js:1:1', APP],
    ['/app/node_modules/.pnpm/@shop+errors@file+packages+errors/node_modules/@shop/errors/index.js:1:1', APP],
    [[IN_SDK, IN_APP], LIBRARY],
    [['JSON.parse (<anonymous>)', IN_SDK], LIBRARY],
    ['call (C:\\app\\node_modules\\@acme\\sdk\\index.js:1:1)', LIBRARY],
    ['/fastify-app/node_modules/sdk/fastify.js:1:1', LIBRARY],
    ['/app/node_modules/fastify-guard/node_modules/sdk/index.js:1:1', LIBRARY],
    ['/app/node_modules/.pnpm/sdk@1.0.0_peer@file+packages+peer/node_modules/sdk/index.js:1:1', LIBRARY],
    [[], UNKNOWN],
    ['JSON.parse (<anonymous>)', UNKNOWN],
    [['exit (node:child_process:1:1)', IN_APP], UNKNOWN],
    [['call (webpack://sdk/lib/index.ts:1:1)', IN_APP], UNKNOWN]
  ] as any) t.strictSame(await view(thrownAt(frames)), expected, String(frames))
})

t.test("a client's text cannot make a library's error look like the app's", async (t) => {
  const { answer } = await thrower(t)
  const forged = `${SECRET}\n    at ${IN_APP}`
  for (const message of [forged, `Reworded: ${forged}`]) {
    t.equal(
      (await answer(thrownAt(IN_SDK, { message, stack: `Error: ${forged}\n    at ${IN_SDK}` }))).detail,
      undefined
    )
  }
})

t.test("the package of the entry script is the app's", async (t) => {
  const { argv } = process
  t.teardown(() => { process.argv = argv })
  process.argv = [argv[0], '/usr/lib/node_modules/sdk/server.js']
  const installed = t.mockRequire('../../lib')
  t.equal(installed.toProblem(thrownAt(IN_SDK)).detail, 'Text')
  t.equal(installed.toProblem(thrownAt('/usr/lib/node_modules/sdk/node_modules/other/a.js:1:1')).detail, undefined)
})

t.test('real errors of the runtime and of libraries', async (t) => {
  const detailOf = (fail) => toProblem(caught(fail, { statusCode: 400 })).detail
  t.match(detailOf(() => JSON.parse('{')), /JSON/)
  t.equal(detailOf(() => new URL('x')), 'Invalid URL')
  t.equal(detailOf(() => execSync('exit 1')), undefined)
  t.equal(detailOf(() => Joi.attempt(SECRET, Joi.number())), undefined)
  t.equal(detailOf(() => z.literal(SECRET).parse(1)), undefined, 'Zod begins the stack at its caller')
  t.equal(toProblem(errorWith({ statusCode: 409, code: 'SQLITE_CONSTRAINT' })).detail, undefined, 'so does SQLite')
})

t.test('a mark or a simple object needs no frame', async (t) => {
  const { view } = await viewer(t)
  for (const error of [
    thrownAt(IN_SDK, { expose: true }),
    thrownAt(IN_SDK, { name: 'FastifyError' }),
    Object.assign(new (createFastifyError('CODE', 'Text', 409))(), { name: 'Taken', stack: '', headers: HEADERS }),
    thrownAt([], { name: 'APIError', errorStack: '', body: {} }),
    { ...MEMBERS, message: 'Text' },
    { ...MEMBERS, message: 'Text', statusCode: 429, expiresIn: 5 }
  ]) t.strictSame(await view(error), APP)
  t.strictSame(await view(thrownAt(IN_SDK, { code: 'FST_CODE' })), { ...APP, code: 'FST_CODE' })

  class Refusal {}
  t.strictSame(await view({ ...MEMBERS, message: 'Text', more: 1 }), UNKNOWN)
  t.strictSame(await view(Object.assign(new Refusal(), MEMBERS, { message: 'Text' })), UNKNOWN)
  t.strictSame(await view(thrownAt(IN_SDK, { name: 'APIError', body: {} })), LIBRARY)
  t.strictSame(await view(thrownAt(IN_SDK, { expose: false })), LIBRARY)
  t.strictSame(await view(thrownAt(IN_APP, { expose: false })), { ...UNKNOWN, code: undefined })
})

t.test('true and false ignore the frames', async (t) => {
  const [hiding, sending] = [
    await viewer(t, { hideForeignMessages: true }), await viewer(t, { hideForeignMessages: false })
  ]
  for (const frames of [IN_APP, IN_SDK, []]) {
    t.strictSame(await hiding.view(thrownAt(frames)), { ...UNKNOWN, code: undefined })
    t.strictSame(await sending.view(thrownAt(frames)), APP)
    t.strictSame([...hiding.warnings(), ...sending.warnings()], [])
  }
})

t.test('one warning explains the first message that frames could not place', async (t) => {
  const { answer, warnings } = await thrower(t)
  class StockError extends Error {}
  const frameless = (message) => Object.assign(new StockError(message), { statusCode: 409, stack: '' })
  for (const error of [thrownAt(IN_SDK), frameless(''), frameless('Conflict')]) {
    await answer(error)
    t.strictSame(warnings(), [])
  }
  await answer(frameless(SECRET))
  t.match(warnings(), { length: 1, 0: { msg: /StockError.*expose = true.*problem.*source maps/ } })
  t.notMatch(warnings()[0].msg, SECRET)
  await answer(frameless(SECRET))
  t.strictSame(warnings(), [])

  const other = await thrower(t)
  await other.answer(Object.assign(Object.create(null), { statusCode: 409, message: SECRET, more: 1 }))
  t.match(other.warnings(), [{ msg: /a thrown Object/ }])
  t.equal(toProblem(frameless(SECRET)).detail, undefined)
})

t.test("a custom validator's error follows the same rule", async (t) => {
  const { app } = await build(t)
  let error
  app.post('/', { schema: { body: {} }, validatorCompiler: () => () => ({ error }) }, () => 'never')
  for (const [frames, members, expected] of [
    [IN_APP, {}, ['Text', 'CODE']],
    [IN_SDK, {}, ['body is not valid', 'FST_ERR_VALIDATION']],
    [IN_SDK, { code: undefined }, ['body is not valid', 'FST_ERR_VALIDATION']],
    [IN_SDK, { expose: true }, ['Text', 'CODE']],
    [[], {}, ['body is not valid', 'CODE']]
  ] as any) {
    error = thrownAt(frames, { statusCode: 400, ...members })
    const { detail, code } = problemOf(await app.inject({ method: 'POST', url: '/', payload: {} }))
    t.strictSame([detail, code], expected)
  }
})

t.test('a stack is read at most once, and only where it can matter', async (t) => {
  const { answer } = await thrower(t, {}, { logger: { level: 'silent' } })
  async function readsOf (error, request = {}) {
    const { stack } = error
    let reads = 0
    await answer(Object.defineProperty(error, 'stack', { get: () => ++reads && stack }), request)
    return reads
  }
  for (const statusCode of [401, 409]) {
    t.equal(await readsOf(errorWith({ statusCode }, 'Ours')), 1)
    t.equal(await readsOf(new Error('Ours'), after(statusCode)), 1)
    for (const error of [
      httpErrors.createError(statusCode, 'Ours'),
      createHttpError(statusCode, 'Ours'),
      new Boom.Boom('Ours', { statusCode }),
      errorWith({ statusCode, code: 'FST_OURS' }, 'Ours'),
      new (createFastifyError('OURS', 'Ours', statusCode))()
    ]) t.equal(await readsOf(error), 0, error.name)
  }
  t.equal(await readsOf(errorWith({ statusCode: 503 })), 0)
  t.equal(await readsOf(new Error()), 0)
})

t.test("after reply.code(401) or 403, a cause's 404 does not reveal what is missing", async (t) => {
  const { answer } = await thrower(t, { mappers: [mapError('NO_USER', 404), mapError('SQLITE_NOTFOUND', 404)] })
  const textFor = async (status, message, cause) => {
    const document = await answer(new Error(message, { cause }), after(status))
    return [document.status, document.detail]
  }
  for (const status of [401, 403]) {
    for (const cause of [httpErrors.notFound('No user alice'), errorWith({ code: 'NO_USER' }, 'No user alice')]) {
      t.strictSame(await textFor(status, 'Wrong password', cause), [status, 'Wrong password'])
      t.strictSame(await textFor(status, 'Failed: No user alice', cause), [status, undefined])
    }
    t.strictSame(await textFor(status, 'Failed', errorWith({ code: 'SQLITE_NOTFOUND' })), [status, undefined])
    t.strictSame(await textFor(status, 'Failed', httpErrors.serviceUnavailable('Down')), [503, 'Down'])
    t.strictSame(await textFor(status, 'Failed', httpErrors.tooManyRequests('Slow')), [429, 'Slow'])
  }
  t.strictSame(await textFor(409, 'Failed', httpErrors.notFound('No order')), [404, 'No order'])
})

t.test('a status as a string, an integer code, and a Headers object', async (t) => {
  const { answer, respond } = await thrower(t, { mappers: [mapError('MAPPED', () => new Gone())] })
  const Gone = createFastifyError('GONE', 'Gone away', '410' as any)
  for (const error of [new Gone(), errorWith({ code: 'MAPPED' })]) {
    t.has(await answer(error), { status: 410, detail: 'Gone away' })
  }
  t.equal((await answer({ statusCode: '410', message: SECRET })).status, 500)
  t.equal((await answer(errorWith({ statusCode: 409, code: 40901 }, 'Ours'))).code, '40901')
  t.equal((await answer(Object.assign(new DOMException('', 'NotFoundError'), { statusCode: 404 }))).code, undefined)

  const headers = new Headers({ 'www-authenticate': 'Bearer', authorization: SECRET })
  const response = await respond(errorWith({ statusCode: 401, headers }, 'Ours'))
  t.strictSame([problemOf(response).detail, response.headers['www-authenticate']], ['Ours', 'Bearer'])
})

t.test("http-errors does not make a system error's message public", async (t) => {
  const noFile = () => readFile(SECRET).catch((error) => error)
  for (const hideForeignMessages of ['auto', true, false]) {
    const { answer } = await thrower(t, { hideForeignMessages })
    t.has(await answer(createHttpError(400, await noFile())), { status: 400, detail: undefined, code: undefined })
    const reworded = createHttpError(400, await noFile(), { message: 'Cannot open the file' })
    t.equal((await answer(reworded)).detail, 'Cannot open the file')
  }
})

t.test("a copy of OpenSSL's error in an auth callback is an outage", async (t) => {
  const { answer } = await thrower(t)
  const copy = {
    statusCode: 401, code: 'ERR_SSL_WRONG_VERSION_NUMBER', message: `${SECRET} error:0A00010B:SSL routines`
  }
  for (const error of [copy, errorWith(copy)]) t.equal((await answer(error)).status, 500)
})
