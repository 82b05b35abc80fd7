import sensible from '@fastify/sensible'
import t from 'tap'
import problemJson from '../../lib'
import { bareApp, build, exactly, problemOf, SECRET } from '../support/app'

t.test('reply helpers send, and return the reply', async (t) => {
  const { app, errors } = await build(t)
  app.get('/named', (_request, reply) => { t.equal(reply.conflict('Taken', { code: 'TAKEN' }), reply) })
  app.get('/status', (_request, reply) => reply.getHttpError(410, 'Gone away'))
  app.get('/misuse', (_request, reply) => reply.problem({ status: 404, title: SECRET }))
  t.has(problemOf(await app.inject('/named')), { status: 409, detail: 'Taken', code: 'TAKEN' })
  t.has(problemOf(await app.inject('/status')), { status: 410, detail: 'Gone away' })
  t.equal(problemOf(await app.inject('/misuse')).status, 500)
  t.match(errors()[0].msg, 'the argument of reply.problem must be a Problem')
})

t.test('the errors of @fastify/sensible leave as problems', async (t) => {
  const { app } = bareApp(t)
  await app.register(sensible).register(problemJson)
  app.get('/', (_request, reply) => reply.notFound('No order'))
  app.get('/new', (_request, reply) => reply.contentTooLarge())
  t.equal(app.httpErrors, sensible.httpErrors)
  t.has(problemOf(await app.inject('/')), { status: 404, detail: 'No order' })
  t.equal(problemOf(await app.inject('/new')).status, 413)
})

t.test('either order with @fastify/sensible gives the same answers', async (t) => {
  const answers = []
  for (const [first, second] of [[sensible, problemJson], [problemJson, sensible]]) {
    const { app } = bareApp(t)
    await app.register(first).register(second)
    t.equal(app.httpErrors, sensible.httpErrors)
    app.get('/:helper', (request, reply) => reply[request.params.helper](request.query.text))
    const urls = [
      '/notFound?text=Lost',
      `/badGateway?text=${SECRET}`,
      '/contentTooLarge?text=Big',
      '/getHttpError?text=410'
    ]
    answers.push(await Promise.all(urls.map(async (url) => problemOf(await app.inject(url)))))
  }
  t.strictSame(answers[1], answers[0])
  t.strictSame(answers[0].map(({ status }) => status), [404, 502, 413, 410])
})

t.test('the helpers give way to a later decorator of any kind, once', async (t) => {
  const { app } = await build(t)
  app.decorate('httpErrors', 'own').decorate('other', 1)
  app.decorateReply('locked', false).decorateReply('gone', { getter: () => 'got' }).decorateReply('other', 1)
  app.register(async (child) => {
    child.decorate('httpErrors', 'child').decorateReply('conflict', () => 'child')
    child.get('/child', (_request, reply) => [child.httpErrors, reply.conflict()])
  })
  app.get('/conflict', (_request, reply) => reply.conflict())
  app.get('/', (_request, reply) => {
    const before = reply.locked
    reply.locked = true
    return [app.httpErrors, before, reply.locked, reply.gone]
  })
  t.throws(() => app.decorate('httpErrors', 1), exactly({ code: 'FST_ERR_DEC_ALREADY_PRESENT' }))
  t.throws(() => app.decorateReply('locked', 1), exactly({ code: 'FST_ERR_DEC_ALREADY_PRESENT' }))

  for (let round = 0; round < 2; round++) t.strictSame((await app.inject('/')).json(), ['own', false, true, 'got'])
  t.strictSame((await app.inject('/child')).json(), ['child', 'child'])
  t.equal(problemOf(await app.inject('/conflict')).status, 409)
})
