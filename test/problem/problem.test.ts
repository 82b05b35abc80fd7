import { execFileSync } from 'node:child_process'
import { STATUS_CODES } from 'node:http'
import { types } from 'node:util'
import sensible from '@fastify/sensible'
import t from 'tap'
import { assert, attempt, httpErrors, isProblem, must, Problem, toProblem } from '../../lib'
import { bareApp, build, exactly, SECRET } from '../support/app'

const hasFrames = (error) => /\n\s+at /.test(error.stack)

t.test('a Problem is an Error with a document', async (t) => {
  const cause = new Error(SECRET)
  const problem = new Problem(409, 'Shipped', {
    type: 'https://example.com/shipped',
    title: 'Too late',
    instance: '/o/1',
    code: 'SHIPPED',
    extensions: { id: 1 },
    cause
  })
  t.ok(problem instanceof Error && types.isNativeError(problem) && isProblem(problem))
  t.has(problem, { name: 'Problem', message: 'Shipped', status: 409, statusCode: 409 })
  t.equal(problem.cause, cause)
  t.strictSame(problem.toJSON(), {
    type: 'https://example.com/shipped',
    title: 'Too late',
    status: 409,
    detail: 'Shipped',
    instance: '/o/1',
    code: 'SHIPPED',
    id: 1
  })
  t.notOk([null, undefined, 'x', new Error(), problem.toJSON()].some(isProblem))
})

t.test('titles are those of RFC 9110, and messages those of Node', async (t) => {
  t.strictSame([413, 422, 404, 499, 599].map((status) => new Problem(status).title),
    ['Content Too Large', 'Unprocessable Content', 'Not Found', 'Client Error', 'Server Error'])
  t.strictSame([413, 499].map((status) => new Problem(status).message), [STATUS_CODES[413], 'Client Error'])
})

t.test('only a plain 500 hides its detail, unless expose says otherwise', async (t) => {
  const detail = (status, options?) => new Problem(status, 'text', options).toJSON().detail
  t.equal(detail(500), undefined)
  t.equal(detail(404, { expose: false }), undefined)
  t.equal(detail(503), 'text')
  t.equal(detail(500, { expose: true }), 'text')
  t.equal(detail(500, { type: '/t' }), 'text')
})

t.test('an Error in place of the detail is the cause', async (t) => {
  const [first, second] = [new Error(SECRET), new Error('other')]
  const problem = httpErrors.badRequest(first)
  t.equal(problem.cause, first)
  t.equal(problem.message, 'Bad Request')
  t.equal(problem.detail, undefined)
  t.strictSame(httpErrors.badRequest(first, { cause: second }).cause.errors, [first, second])
  t.equal(new Problem(400, null).detail, undefined)
})

t.test('retryAfter is seconds or a date', async (t) => {
  t.strictSame(new Problem(429, 'x', { retryAfter: 1.2, headers: { a: 'b' } }).headers, { a: 'b', 'retry-after': '2' })
  t.strictSame(new Problem(503, 'x', { retryAfter: new Date(0) }).headers, {
    'retry-after': 'Thu, 01 Jan 1970 00:00:00 GMT'
  })
})

t.test('any instance becomes a URI reference', async (t) => {
  const given = ['/a b/é/ſ/100%/%41', '1:2', 'urn:x y', '/a#b#c', 'http://[::1]/a', '/\ud800']
  t.strictSame(given.map((instance) => new Problem(400, 'x', { instance }).toJSON().instance),
    ['/a%20b/%C3%A9/%C5%BF/100%25/%41', './1:2', 'urn:x%20y', '/a%23b#c', 'http://[::1]/a', '/%EF%BF%BD'])
})

t.test('misuse names its cause', async (t) => {
  for (const status of [200, 399, 600, 404.5, '404', NaN, undefined]) {
    t.throws(() => new Problem(status), /status must be an integer from 400 to 599, but is/)
  }
  const wrong = [
    ['type', 'a b'],
    ['type', ''],
    ['title', 1],
    ['instance', 1],
    ['code', 1],
    ['extensions', []],
    ['headers', 'x'],
    ['retryAfter', -1],
    ['retryAfter', '5'],
    ['retryAfter', new Date(NaN)],
    ['expose', 'yes']
  ]
  for (const [name, value] of wrong) {
    t.throws(() => new Problem(400, 'x', { [name]: value }), new RegExp(`options.${name} must be`))
  }
  t.throws(() => new Problem(400, { code: 'X' }), /detail must be a string or an Error/)
  t.throws(() => new Problem(400, 'x', null), /options must be an object/)
  t.throws(() => httpErrors.getHttpError('abc'), /but is 'abc'/)
})

t.test('httpErrors has every factory of @fastify/sensible', async (t) => {
  const names = Object.keys(sensible.httpErrors)
  t.strictSame(Object.keys(httpErrors).sort(), [...names, 'contentTooLarge', 'unprocessableContent'].sort())
  for (const name of names.filter((name) => !/^(getHttpError|createError|HttpError)$/.test(name))) {
    t.equal(httpErrors[name]().status, sensible.httpErrors[name]().status, name)
  }
  t.has(httpErrors.getHttpError('410', 'Gone away'), { status: 410, detail: 'Gone away' })
  t.has(httpErrors.createError(499, 'x', { code: 'X' }), { status: 499, code: 'X' })
  t.type(httpErrors.contentTooLarge(), httpErrors.HttpError)
})

t.test("without the plugin, Fastify's handler gives a problem its status and headers", async (t) => {
  const { app } = bareApp(t)
  app.get('/', async () => { throw httpErrors.tooManyRequests('Slow', { retryAfter: 3 }) })
  t.has(await app.inject('/'), { statusCode: 429, headers: { 'retry-after': '3' } })
})

t.test('a second installed copy knows the problems of the first', async (t) => {
  const other = require('../../dist/lib')
  t.not(other.Problem, Problem)
  const problem = new other.Problem(404, 'x', { extensions: { a: 1 } })
  t.equal(toProblem(problem), problem)
})

t.test('a 4xx has a stack before the first app opens, and after the last one closes', async (t) => {
  const script = `const problemJson = require('fastify-problem-json')
    const show = () => console.log(problemJson.httpErrors.notFound().stack.includes('[eval]'))
    const open = () => require('fastify')().register(problemJson).ready()
    show()
    Promise.all([open(), open()]).then(async (apps) => {
      for (const app of apps) {
        show()
        await app.close()
      }
      show()
    })`
  t.equal(execFileSync(process.execPath, ['-e', script], { env: {} }).toString(), 'true\nfalse\nfalse\ntrue\n')
})

t.test('while an app is open, a 5xx has a stack, and a 4xx only while an app debugs', async (t) => {
  await build(t)
  const limit = Error.stackTraceLimit
  t.equal(hasFrames(new Problem(404)), false)
  t.equal(hasFrames(new Problem(500)), true)
  const { app } = await build(t, { debug: true })
  t.ok(hasFrames(new Problem(404)))
  await app.close()
  t.notOk(hasFrames(new Problem(404)))
  t.equal(Error.stackTraceLimit, limit)
})

t.test('problems work under --frozen-intrinsics', async (t) => {
  const script = `const { httpErrors, toProblem, defineProblem } = require('fastify-problem-json')
    const problem = httpErrors.notFound('x')
    const Gone = defineProblem({ type: '/gone', title: 'Gone', status: 410 })
    console.log(require('util').types.isNativeError(problem), problem.name, toProblem(1).status, new Gone().name)`
  const output = execFileSync(process.execPath, ['--frozen-intrinsics', '--no-warnings', '-e', script], { env: {} })
  t.equal(output.toString(), 'true Problem 500 Gone\n')
})

t.test('assert and must throw the problem that they are given', async (t) => {
  t.doesNotThrow(() => assert(1, 400))
  t.throws(() => assert(0, 403, 'Not yours'), exactly({ status: 403, detail: 'Not yours' }))
  t.throws(() => assert('', () => httpErrors.gone()), { status: 410 })
  t.throws(() => assert(false, () => 'text'), /the result of the failure function must be a Problem/)
  t.strictSame([0, '', false].map((value) => must(value, 404)), [0, '', false])
  for (const value of [null, undefined]) {
    t.throws(() => must(value, 404, 'No such user'), exactly({ status: 404, detail: 'No such user' }))
  }
})

t.test('attempt makes what is thrown the cause of a problem', async (t) => {
  const cause = new Error(SECRET)
  const fail = () => { throw cause }
  t.equal(attempt(() => 1, 400), 1)
  t.equal(await attempt(async () => 2, 400), 2)
  t.equal(await attempt(Promise.resolve(3), 400), 3)
  t.throws(() => attempt(fail, 400, 'Bad'), exactly({ status: 400, detail: 'Bad' }))
  t.equal(await attempt(async () => fail(), 502).catch((problem) => problem.cause), cause)
  t.throws(() => attempt(5, 400), /work must be a function or a promise/)

  const shared = Object.freeze(httpErrors.badGateway('Down', { code: 'DOWN' }))
  const thrown = await attempt(Promise.reject(cause), () => shared).catch((problem) => problem)
  t.ok(
    thrown instanceof Problem && types.isNativeError(thrown) && thrown.cause === cause && thrown.stack === shared.stack
  )
  t.strictSame(thrown.toJSON(), shared.toJSON())
  t.equal(await attempt(Promise.reject(shared), 400).catch((problem) => problem), shared)
})

t.test('a stack limit that cannot be changed does no harm', async (t) => {
  await build(t)
  Object.defineProperty(Error, 'stackTraceLimit', { writable: false })
  t.teardown(() => { Object.defineProperty(Error, 'stackTraceLimit', { writable: true }) })
  t.equal(new Problem(404, 'Lost').stack, 'Problem: Lost')
})
