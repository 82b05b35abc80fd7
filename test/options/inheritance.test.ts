import t from 'tap'
import problemJson, { defineProblem, httpErrors, mapError } from '../../lib'
import { build, errorWith, problemOf } from '../support/app'

/** Registers the plugin at the root and in nested scopes, and returns a function that asks the innermost scope. */
async function nested (t, parent, ...children) {
  const { app, warnings } = await build(t, parent)
  async function addScopes (scope, [options, ...rest]) {
    await scope.register(problemJson, options)
    if (rest.length > 0) return scope.register((inner) => addScopes(inner, rest as any))
    scope.get('/thrown/:code', ({ params }) => errorWith(params))
    scope.get('/status/:status', ({ params }) => httpErrors.getHttpError(params.status))
    scope.get('/invalid', { schema: { querystring: { type: 'object', required: ['name'] } } }, () => 'never')
    scope.get('/sent', (_request, reply) => reply.code(400).send({ message: 'Sent' }))
  }
  await app.register((scope) => addScopes(scope, children as any), { prefix: '/admin' })
  return { app, warnings, ask: async (path) => problemOf(await app.inject(`/admin${path}`)) }
}

t.test("a child's mappers come first, and every onProblem is called once", async (t) => {
  const calls = []
  const [root, middle] = ['root', 'middle'].map((name) => () => {
    calls.push(name)
    throw new Error('One callback does not stop the next')
  })
  const { ask } = await nested(
    t,
    { mappers: [mapError('A', 404), mapError('B', 404)], onProblem: root },
    { mappers: [mapError('B', 409)], onProblem: middle },
    { onProblem: root },
    { mappers: undefined, onProblem: undefined }
  )
  t.strictSame([(await ask('/thrown/A')).status, (await ask('/thrown/B')).status], [404, 409])
  t.strictSame(calls, ['root', 'middle', 'root', 'middle'])
})

t.test('validation is merged by member, with type and title as a pair', async (t) => {
  const validation = { type: '/invalid', title: 'Not valid', params: true }
  for (const [own, expected] of [
    [{ status: 422 }, [422, '/invalid', 'Not valid', true]],
    [{ type: '/other' }, [400, '/other', 'Bad Request', true]],
    [{ type: undefined, params: undefined }, [400, 'about:blank', 'Bad Request', false]]
  ]) {
    const { status, type, title, errors } = await (await nested(t, { validation }, { validation: own })).ask('/invalid')
    t.strictSame([status, type, title, 'params' in errors[0]], expected)
  }
})

t.test('any other option is inherited, and undefined restores its default', async (t) => {
  const parent = { requestId: false, rewriteReplies: true, extend: () => ({ region: 'eu' }) }
  const { ask } = await nested(t, parent, {})
  t.strictSame(Object.keys(await ask('/sent')), ['type', 'title', 'status', 'detail', 'instance', 'region'])
  const restored = await nested(t, parent, { requestId: undefined, rewriteReplies: undefined, extend: undefined })
  t.strictSame(Object.keys(await restored.ask('/status/404')), ['type', 'title', 'status', 'instance', 'requestId'])
  t.strictSame((await restored.app.inject('/admin/sent')).json(), { message: 'Sent' })
})

t.test('both lists of documented problems count', async (t) => {
  const parent = { checkRoutes: 'fail', documentation: { problems: [401] } }
  const { ask } = await nested(t, parent, { documentation: { problems: [403] } })
  const statuses = []
  for (const status of [401, 403, 404]) statuses.push((await ask(`/status/${status}`)).status)
  t.strictSame(statuses, [401, 403, 500])
  await t.rejects(nested(t, parent, { documentation: { problems: 403 } }), /documentation\.problems must be an array/)
})

t.test('notFound, typePages and debug are not inherited', async (t) => {
  const types = [defineProblem({ type: '/problems/a', title: 'A', status: 409 })]
  const { app, ask } = await nested(t, { debug: true, notFound: false, typePages: { prefix: '/problems', types } }, {})
  t.has(await ask('/problems'), { status: 404, debug: undefined })
  t.equal((await app.inject('/problems')).statusCode, 200)
  await t.resolves(nested(t, { methodNotAllowed: true }, { notFound: false }))
})

t.test("reportProblem from a second copy of the package uses the app's options", async (t) => {
  const seen = []
  const { app } = await build(t, { mappers: [mapError('A', 404)], onProblem: ({ status }) => seen.push(status) })
  const { reportProblem } = t.mockRequire('../../lib')
  app.get('/', (request) => reportProblem(errorWith({ code: 'A' }), request))
  t.strictSame([(await app.inject('/')).json().status, seen], [404, [404]])
})
