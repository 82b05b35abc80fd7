import sensible from '@fastify/sensible'
import Boom from '@hapi/boom'
import createHttpError from 'http-errors'
import t from 'tap'
import { assert, attempt, httpErrors, mapError, must, toProblem, validationError } from '../../lib'
import { build, errorWith, exactly, problemOf, SECRET, thrower } from '../support/app'
import { entry } from '../support/validating'

const duplicate = () => errorWith({ code: '23505' })
const taken = () => validationError([{ path: 'email', message: 'is taken', code: 'taken' }])

const RESULTS = {
  validationError: taken,
  'http-errors': () => createHttpError(409, 'Taken', { headers: { 'x-reason': 'taken' } }),
  'a hidden 5xx': () => createHttpError(502, 'The database said no'),
  Boom: () => Boom.conflict('Taken'),
  'no public mark': () => errorWith({ status: 409, code: 'TAKEN' }, 'Taken'),
  'a system error': () => errorWith({ statusCode: 404, syscall: 'open' }, '/etc/private'),
  "another server's error": () => errorWith({ status: 401, response: { status: 401, headers: {} } }, 'Bad key'),
  'its own toProblem': () => errorWith({ statusCode: 400, toProblem: () => httpErrors.gone('Gone for good') })
}

const WAYS = {
  mapper: (make) => [{ mappers: [mapError('23505', make)] }, () => { throw duplicate() }],
  'mapper on a cause': (make) =>
    [{ mappers: [mapError('23505', make)] }, () => { throw new Error('Failed', { cause: duplicate() }) }],
  toProblem: (make) => [{}, () => { throw errorWith({ toProblem: make }) }],
  attempt: (make) => [{}, () => attempt(Promise.reject(duplicate()), make)],
  assert: (make) => [{}, () => assert(false, make)],
  must: (make) => [{}, () => must(null, make)]
}

t.test('a returned error with a status is answered as if it had been thrown', async (t) => {
  const validation = { status: 422, params: true, messages: { de: { taken: 'ist vergeben' } } }
  for (const common of [{}, { hideForeignMessages: true, validation }]) {
    async function answer ([options, handler]) {
      const { app, logs } = await build(t, { ...common, ...options })
      const response = await app.get('/', handler).inject({ url: '/', headers: { 'accept-language': 'de' } })
      return { seen: [problemOf(response), response.headers['x-reason']], log: JSON.stringify(logs) }
    }
    for (const [name, make] of Object.entries(RESULTS)) {
      const thrown = await answer([{}, () => { throw make() }])
      for (const [way, setUp] of Object.entries(WAYS)) {
        const { seen, log } = await answer(setUp(make))
        t.strictSame(seen, thrown.seen, `${name} from ${way}`)
        t.notMatch(log, 'callback failed')
        if (way !== 'assert' && way !== 'must') t.match(log, SECRET, 'the original error is logged')
      }
    }
  }
})

t.test('a duplicate becomes a field error, which no route has to declare', async (t) => {
  const { answer, warnings } = await thrower(t, { mappers: [mapError('23505', taken)], checkRoutes: 'fail' })
  const errors = [entry('#/email', 'taken', 'is taken')]
  t.has(await answer(duplicate()), { status: 400, detail: 'body/email is taken', errors })
  t.strictSame(warnings(), [])
  t.strictSame(toProblem(errorWith({ toProblem: taken })).extensions, { errors })
})

t.test("a mapper may use app.httpErrors, whether they are the plugin's or sensible's", async (t) => {
  for (const hasSensible of [false, true]) {
    const { app, answer } = await thrower(t, { mappers: [mapError('23505', () => app.httpErrors.conflict('Taken'))] })
    if (hasSensible) await app.register(sensible)
    t.has(await answer(duplicate()), { status: 409, detail: 'Taken' })
  }
})

t.test('any other result is a warning', async (t) => {
  const changed = Object.assign(httpErrors.conflict(), { status: 200 })
  const boom = Object.assign(Boom.conflict(), { output: {} })
  for (const result of [new Error('x'), errorWith({ statusCode: 302 }, 'x'), { statusCode: 409 }, changed, boom]) {
    const { answer, warnings } = await thrower(t, { mappers: [() => result] })
    t.equal((await answer(duplicate())).status, 500)
    t.match(warnings(), exactly([{ msg: 'The mapper callback failed', err: { message: /or an error with a status/ } }]))
  }
  t.throws(() => must(null, () => new Error('x')), /must be a Problem, or an error with a status/)
})

t.test('the mappers do not run on their own result', async (t) => {
  let calls = 0
  const { answer } = await thrower(t, { mappers: [() => createHttpError(409, `Call ${++calls}`)] })
  t.equal((await answer(duplicate())).detail, 'Call 1')
  const { answer: plainAnswer } = await thrower(t)
  t.equal((await plainAnswer(errorWith({ statusCode: 409, toProblem () { return this } }, 'Taken'))).detail, 'Taken')
})

t.test('attempt does not change a shared error, and passes only a Problem unchanged', async (t) => {
  const shared = Object.freeze(createHttpError(429, 'Busy'))
  for (const cause of [duplicate(), taken(), createHttpError(404)]) {
    const error = await attempt(Promise.reject(cause), () => shared).catch((error) => error)
    t.type(error, createHttpError.TooManyRequests)
    t.strictSame([error.cause, error.stack, error.message], [cause, shared.stack, 'Busy'])
  }
  t.equal(shared.cause, undefined)
  const same = taken()
  t.equal(await attempt(Promise.reject(same), (error) => error).catch((error) => error), same)
})

t.test('a validationError that is only a cause is a crash', async (t) => {
  const { answer } = await thrower(t)
  t.equal((await answer(new Error(SECRET, { cause: taken() }))).status, 500)
})

t.test('attempt keeps what an error reads from its private fields', async (t) => {
  class AppError extends Error {
    #status = 409
    get statusCode () { return this.#status }
    get headers () { return { 'retry-after': String(this.#status) } }
    describe () { return `${this.#status}` }
    reason () { return this.cause }
  }
  class Busy extends AppError {}
  class Locked extends AppError {}
  Object.defineProperty(Locked.prototype, 'statusCode', { value: 423 })

  const { respond, logs } = await thrower(t)
  for (const [Class, status] of [[Busy, 409], [Locked, 423]] as const) {
    const cause = new Error('Inner')
    const error = await attempt(Promise.reject(cause), () => new Class('Try later')).catch((error) => error)
    t.strictSame([error.constructor, error.describe(), error.reason(), Object.keys(error)], [Class, '409', cause, []])
    const response = await respond(error)
    t.strictSame([response.statusCode, response.headers['retry-after']], [status, '409'])
    t.strictSame(logs.find(({ problem }) => problem).causes.map(({ message }) => message), ['Try later', 'Inner'])
  }
})

t.test("mappers also see the driver's error inside that of Sequelize or Objection, but the log does not", async (t) => {
  const { answer, logs } = await thrower(t, { mappers: [mapError('23505', 409)] })
  const inner = errorWith({ code: '23505' })
  const ofSequelize = errorWith({ name: 'SequelizeUniqueConstraintError', original: inner }, 'Validation error')
  const ofObjection = errorWith({ nativeError: inner, client: 'postgres' }, 'Duplicate')
  for (const error of [ofSequelize, ofObjection, new Error('Failed', { cause: ofSequelize })]) {
    t.equal((await answer(error)).status, 409)
    t.notOk(JSON.stringify(logs).includes(SECRET))
  }
  for (const members of [{ original: inner }, { nativeError: inner }]) {
    t.equal((await answer(errorWith(members))).status, 500)
  }
})

t.test("the stack of a crash is not formatted to look for a driver's error", async (t) => {
  const { answer } = await thrower(t, { mappers: [mapError('23505', 409)] }, { logger: { level: 'silent' } })
  let reads = 0
  await answer(Object.defineProperty(new Error(), 'stack', { get: () => `${++reads}` }))
  t.equal(reads, 0)
})
