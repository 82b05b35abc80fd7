import { readFile } from 'node:fs/promises'
import { types } from 'node:util'
import { runInNewContext } from 'node:vm'
import createFastifyError from '@fastify/error'
import Boom from '@hapi/boom'
import createHttpError from 'http-errors'
import t from 'tap'
import { httpErrors, mapError, Problem, statusFromMessage, toProblem } from '../../lib'
import { after, errorWith, exactly, SECRET, thrower } from '../support/app'

const BARE_500 = { type: 'about:blank', title: 'Internal Server Error', status: 500 }
const QUIET = { instance: false, requestId: false }
const explode = () => { throw new Error(SECRET) }

t.test('whatever is thrown gives a bare 500 and one error line', async (t) => {
  const { answer, errors } = await thrower(t, QUIET)
  const circular = new Error(SECRET)
  circular.cause = new Error(SECRET, { cause: circular })
  const revoked = Proxy.revocable({}, {})
  revoked.revoke()
  const getters = (target) =>
    Object.defineProperties(
      target,
      Object.fromEntries(
        ['message', 'stack', 'name', 'cause', 'status', 'statusCode', 'headers', 'toProblem', 'response'].map(
          (name) => [name, { get: explode, enumerable: true }]
        )
      )
    )

  const values = {
    string: SECRET,
    number: 404,
    bigint: 1n,
    symbol: Symbol(SECRET),
    null: null,
    undefined,
    function: explode,
    bare: Object.assign(Object.create(null), { message: SECRET }),
    getters: getters({}),
    errorGetters: getters(Object.create(Error.prototype)),
    uninspectable: { [Symbol.for('nodejs.util.inspect.custom')]: explode },
    proxy: new Proxy({}, new Proxy({}, { get: () => explode })),
    yesProxy: new Proxy({}, { get: (_, key) => (typeof key === 'symbol' ? true : explode()) }),
    yesFunction: new Proxy(() => {}, { get: (_, key) => (typeof key === 'symbol' ? true : explode()) }),
    revoked: revoked.proxy,
    frozen: Object.freeze(new Error(SECRET, { cause: new Error('below') })),
    circular,
    realm: runInNewContext(`new Error('${SECRET}')`),
    unreadableIssues: { validationContext: 'body', validation: { [Symbol.iterator]: explode } },
    boomWithoutOutput: errorWith({ isBoom: true }),
    tampered: Object.assign(new Problem(500, SECRET), { status: 200, title: 5 }),
    ...Object.fromEntries(
      [200, 302, 399, 600, 404.5, '4e2', '200', NaN].map(
        (statusCode) => [`status ${statusCode}`, errorWith({ statusCode })]
      )
    )
  }
  for (const [name, value] of Object.entries(values)) {
    t.strictSame(await answer(value), BARE_500, name)
    t.equal(errors().length, 1, name)
    t.strictSame(toProblem(value).toJSON(), BARE_500, name)
  }
  await answer(values.frozen)
  t.match(errors()[0], exactly({ msg: SECRET, causes: [{ stack: /normalize\.test/ }, { message: 'below' }] }))
  t.strictSame(await answer(Object.defineProperty(new Problem(404), 'code', { get: explode })), BARE_500)
})

t.test('an error keeps its own status, and a 4xx its message', async (t) => {
  const { answer, respond } = await thrower(t, QUIET)
  const cases = [
    [
      { statusCode: 429, message: 'Slow', secret: SECRET },
      { status: 429, detail: 'Slow' }
    ],
    [errorWith({ statusCode: 0, status: 404, code: 7 }, 'Lost'), { status: 404, detail: 'Lost', code: '7' }],
    [runInNewContext('Object.assign(new Error("Far"), { status: 410 })'), { status: 410, detail: 'Far' }],
    [createHttpError(403, 'No'), { status: 403, detail: 'No' }],
    [createHttpError(404), { status: 404 }],
    [createHttpError(400, SECRET, { expose: false, code: SECRET }), { status: 400 }],
    [createHttpError(503, SECRET, { code: SECRET }), { status: 503 }],
    [createHttpError(500, 'Shown', { expose: true, code: 'X' }), { status: 500, detail: 'Shown', code: 'X' }],
    [
      new (createFastifyError('APP_TAKEN', '%s is taken', 409))('ann'),
      { status: 409, detail: 'ann is taken', code: 'APP_TAKEN' }
    ],
    [
      {
        status: 400,
        message: 'x',
        headers: {
          get a () {
            return explode()
          }
        }
      },
      { status: 400, detail: 'x' }
    ],
    [
      { status: 400, message: 'x', response: { statusCode: 400, message: 'a body of its own' } },
      { status: 400 }
    ],
    [
      { status: 400, message: `${'a'.repeat(998)}😀😀` },
      { status: 400, detail: `${'a'.repeat(998)}…` }
    ],
    [Boom.badRequest('Wrong', { data: SECRET }), { status: 400, detail: 'Wrong' }],
    [Boom.badImplementation(SECRET), { status: 500, detail: 'An internal server error occurred' }]
  ]
  for (const [value, expected] of cases) {
    const { type, title, ...rest } = await answer(value)
    t.strictSame(rest, expected)
  }
  t.equal((await respond(Boom.unauthorized('Expired', 'Bearer'))).headers['www-authenticate'], 'Bearer error="Expired"')
  t.has(await respond(createHttpError(503, { headers: { 'Retry-After': 5 } })), {
    statusCode: 503,
    headers: { 'retry-after': '5' }
  })
})

t.test('reply.code() gives an Error its status', async (t) => {
  const { answer } = await thrower(t, QUIET)
  t.has(await answer(new Error('Taken'), after(409)), { status: 409, detail: 'Taken' })
  t.has(await answer(errorWith({ statusCode: 403 }, 'No'), after(409)), { status: 403 })
  t.has(await answer(new Error(SECRET), after(503)), { status: 503 })
  const noFile = await readFile(SECRET).catch((error) => error)
  t.strictSame(await answer(noFile, after(404)), { type: 'about:blank', title: 'Not Found', status: 404 })
  t.strictSame(await answer(new Error(SECRET), after(201)), BARE_500)
  t.strictSame(await answer(errorWith({ response: { status: 401 } }), after(409)), BARE_500)
})

t.test('after reply.code(), a value that is no Error gets that status, and only the log gets the value', async (t) => {
  const { answer, warnings } = await thrower(t, QUIET)
  const before = (reply) => reply.code(403)
  for (const value of [SECRET, { message: SECRET, code: SECRET, expose: true, headers: { 'x-token': SECRET } }]) {
    t.strictSame(await answer(value, { before }), { type: 'about:blank', title: 'Forbidden', status: 403 })
    t.match(warnings().map((line) => JSON.stringify(line.err)), [SECRET])
  }
  t.strictSame(await answer({ message: SECRET, syscall: 'connect' }, { before }), BARE_500, 'an outage during auth')
  t.strictSame(await answer({ message: SECRET }), BARE_500)
})

t.test('context keeps the meaning of a cause, for 8 links', async (t) => {
  const wrap = (cause, times) => times === 0 ? cause : wrap(new Error(SECRET, { cause }), times - 1)
  const problem = httpErrors.notFound('No order')
  t.equal(toProblem(wrap(problem, 8)), problem)
  t.equal(toProblem(wrap(problem, 9)).status, 500)
  t.equal(toProblem(wrap({ toProblem: () => problem }, 2)), problem)
  t.equal(toProblem(errorWith({ statusCode: 409, cause: problem })).status, 409)
  t.equal(toProblem(wrap(createHttpError(404), 1)).status, 500)
  t.equal(toProblem({ toProblem: explode }).status, 500)
  t.equal(toProblem('text').cause, 'text')
  t.ok(types.isNativeError(toProblem(createHttpError(404))))
})

t.test('mappers are tried in order, by class, code or sentinel', async (t) => {
  class StockError extends Error { left = 2 }
  const sentinel = { reason: SECRET }
  const mappers = [
    mapError('P2025', 404),
    mapError(StockError, (error) => httpErrors.conflict(`Only ${error.left} left`)),
    mapError(sentinel, () => httpErrors.serviceUnavailable('Later', { cause: 'its own' })),
    (error, request) => error === 'path' ? httpErrors.gone(request.url) : null,
    mapError('P2025', 400),
    mapError(11000, 409)
  ]
  const { answer, logs, errors, warnings } = await thrower(t, { ...QUIET, mappers })

  t.strictSame(await answer(errorWith({ code: 'P2025', statusCode: 418 })), {
    type: 'about:blank',
    title: 'Not Found',
    status: 404
  })
  t.hasStrict(logs.find((line) => line.problem).causes, [{ message: SECRET, code: 'P2025' }])
  t.has(await answer(new Error(SECRET, { cause: new StockError(SECRET) })), { status: 409, detail: 'Only 2 left' })
  t.has(await answer(sentinel), { status: 503, detail: 'Later' })
  t.hasStrict(errors(), [{ err: sentinel }])
  t.has(await answer('path'), { status: 410, detail: '/' })
  t.equal((await answer(httpErrors.gone('x', { code: 'P2025' }))).status, 410)
  t.equal((await answer(errorWith({ code: 'P2025', toProblem: () => httpErrors.locked() }))).status, 423)
  t.strictSame(await answer({ reason: SECRET }), BARE_500)
  t.equal((await answer(errorWith({ code: 11000 }))).status, 409)
  t.equal((await answer(errorWith({ code: '11000' }))).status, 500)
  t.strictSame(warnings(), [])

  for (const match of [NaN, null, () => true]) t.throws(() => mapError(match, 404), /match must be an error class/)
  t.throws(() => mapError('X', 200), /to must be a status/)
})

t.test('statusFromMessage guesses a status from words, and never sends them', async (t) => {
  const { answer } = await thrower(t, { mappers: [statusFromMessage] })
  const guesses = {
    'NOT Found': 404,
    Unauthorized: 401,
    forbidden: 403,
    'bad request': 400,
    ValidationError: 400,
    timeout: 408,
    conflict: 409,
    invalidation: 500
  }
  for (const [words, status] of Object.entries(guesses)) {
    t.equal((await answer(new Error(`${SECRET} ${words}`))).status, status, words)
  }
  t.equal((await answer('not found')).status, 404)
  t.equal((await answer(null)).status, 500)
  t.equal((await answer(createHttpError(403, 'user not found'))).status, 403)
  t.equal((await answer(Boom.forbidden('user not found'))).status, 403)
  t.equal((await answer(errorWith({ response: { status: 401 } }, 'Unauthorized'))).status, 500)
})

t.test("the multipart parser's errors are the client's, in a multipart request alone", async (t) => {
  const { answer } = await thrower(t)
  const upload = { headers: { 'content-type': 'multipart/form-data' } }
  const cutShort = new Error('Unexpected end of multipart data')
  t.has(await answer(cutShort, upload), { status: 400, detail: 'The multipart body is not complete' })
  t.equal((await answer(cutShort)).status, 500)
  for (const other of [new Error(SECRET), null]) t.equal((await answer(other, upload)).status, 500)
})

t.test('of two problems among the causes, the nearer one wins', async (t) => {
  const { answer } = await thrower(t, { mappers: [mapError('TAKEN', 409)] })
  const cause = errorWith({ code: 'TAKEN', cause: httpErrors.gone() })
  t.equal((await answer(new Error(SECRET, { cause }))).status, 409)
})
