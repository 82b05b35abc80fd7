import t from 'tap'
import { bareApp, errorWith, problemOf, SECRET } from '../support/app'
import { appFrom } from '../support/run-docs'

t.test("the privacy page's tables of cases", async (t) => {
  const { app, logs } = bareApp(t)
  await app.register(require('fastify-problem-json'))
  let fail
  app.get('/', (_request, reply) => fail(reply))
  async function answerTo (failure) {
    fail = failure
    const { status, detail } = problemOf(await app.inject('/'))
    return [status, detail !== undefined, logs.findLast(({ problem }) => problem).level]
  }
  const own = (statusCode, members, message = 'Ours') => () => errorWith({ statusCode, ...members }, message)
  const driver = { sqlState: '23000' }
  const cause = errorWith(driver)
  for (const [failure, expected] of [
    [own(401, { headers: { 'www-authenticate': 'Bearer' } }), [401, true, 30]],
    [own(401, { headers: new Headers({ 'www-authenticate': 'Bearer' }) }), [401, true, 30]],
    [own(401, { headers: new Headers() }), [500, false, 50]],
    [own(401, { headers: new Headers({ connection: 'close' }) }), [500, false, 50]],
    [own(401, { headers: { date: 'today' } }), [500, false, 50]],
    [own(401, driver), [500, false, 50]],
    [own(401, { name: 'TypeError' }), [401, false, 40]],
    [own(401, { ...driver, name: 'EntityNotFoundError' }), [401, false, 30]],
    [(reply) => reply.code(409).send(cause), [409, false, 40]],
    [own(409, { cause }, `Failed: ${cause.message}`), [409, false, 40]],
    [own(409, { cause }), [409, true, 30]],
    [own(409, { cause: errorWith({ code: 'ECONNREFUSED' }) }), [409, true, 40]],
    [own(409, { expose: false }), [409, false, 30]],
    [own(409, { syscall: 'open' }), [409, false, 30]],
    [own(409, { ...driver, expose: true }), [409, true, 30]]
  ]) t.strictSame(await answerTo(failure), expected)
})

t.test('the exceptions to privacy that the manual names', async (t) => {
  const problemJson = require('fastify-problem-json')
  const { app, logs } = bareApp(t)
  await app.register(problemJson)
  app.get('/driver', () => errorWith({ sqlState: '23000', statusCode: 409 }, 'Duplicate entry'))
  app.get('/typed', () => new problemJson.Problem(500, 'Disk full', { type: '/problems/disk', title: 'Disk' }))
  app.get('/files/*', (_request, reply) => reply.callNotFound())
  app.register(async (scope) => {
    await scope.register(problemJson, { hideForeignMessages: true, rewriteReplies: true })
    scope.get('/sent', (_request, reply) => reply.code(400).send({ message: 'From a plugin' }))
  })
  const details = []
  for (const url of ['/driver', '/typed', '/sent', '/files/a']) details.push(problemOf(await app.inject(url)).detail)
  t.strictSame(details, [undefined, 'Disk full', 'From a plugin', 'Route not found'])
  t.equal(logs.findLast(({ problem }) => problem).path, '/files/a')
})

t.test('an SDK that is not on the list', async (t) => {
  class SdkError extends Error { status = 401 }
  const mailer = { send: () => Promise.reject(errorWith({ status: 401 })) }
  const app = await appFrom(t, 'docs/privacy.md', 'SDKs that are not on the list', { SdkError, mailer })
  app.get('/', () => new SdkError(SECRET))
  for (const request of ['/', { method: 'POST', url: '/invitations' }]) {
    t.equal(problemOf(await app.inject(request)).status, 502)
  }
})
