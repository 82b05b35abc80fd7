import t from 'tap'
import { httpErrors } from '../../lib'
import { build, problemOf, SECRET } from '../support/app'
import { get, listen } from '../support/wire'

t.test("what a child's error handler rethrows becomes its problem", async (t) => {
  const { app } = await build(t)
  const values = {
    error: new Error(SECRET),
    string: SECRET,
    object: { statusCode: 429, secret: SECRET },
    null: null,
    problem: httpErrors.gone()
  }
  const handler = async (request) => { throw values[request.params.name] }
  app.get('/sync/:name', { errorHandler: (error) => { throw error } }, handler)
  app.get('/async/:name', { errorHandler: async (error) => { throw error } }, handler)
  app.get('/own/:name', { errorHandler: (error, _request, reply) => { reply.code(418).send(error) } }, handler)
  const origin = await listen(app)
  for (const style of ['sync', 'async']) {
    for (const [name, status] of Object.entries({ error: 500, string: 500, object: 429, null: 500, problem: 410 })) {
      t.equal(problemOf(await get(origin, `/${style}/${name}`)).status, status, `${style} ${name}`)
    }
  }
  t.has(await get(origin, '/own/string'), { statusCode: 418, body: SECRET }, 'a handler that answers keeps its answer')
})

t.test('a problem may be thrown, returned, sent or passed to done', async (t) => {
  const { app } = await build(t)
  const shared = Object.freeze(app.httpErrors.notFound('No order 42', { extensions: Object.freeze({ id: 42 }) }))
  const seen = []
  app.addHook('onError', async (request) => { seen.push(request.url) })
  app.get('/thrown', () => { throw shared })
  app.get('/returned', async () => shared)
  app.get('/sent', (_request, reply) => { reply.send(shared) })
  app.get('/helper', async (_request, reply) => reply.problem(shared))
  app.get('/done', { preHandler: (_request, _reply, done) => done(shared) }, () => 'never')

  for (const [index, path] of ['/thrown', '/returned', '/sent', '/helper', '/done'].entries()) {
    const response = await app.inject(`${path}?token=${SECRET}`)
    t.equal(response.headers['cache-control'], 'no-store')
    t.strictSame(problemOf(response), {
      type: 'about:blank',
      title: 'Not Found',
      status: 404,
      detail: 'No order 42',
      instance: path,
      id: 42,
      requestId: `req-${index + 1}`
    })
  }
  t.equal(seen.length, 5)
})
