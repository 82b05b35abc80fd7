import { channel } from 'node:diagnostics_channel'
import t from 'tap'
import { httpErrors } from '../../lib'
import { build, errorWith, problemOf, SECRET } from '../support/app'

const QUIET = { instance: false, requestId: false }

t.test('a subscriber of the diagnostics channel changes no answer', async (t) => {
  const { app } = await build(t, QUIET)
  const raise = (value) => async () => { throw value }
  const crash = async () => { throw new Error(SECRET) }
  const reword = (error, _request, reply) => { reply.status(error.status).send(new Error('Not here')) }
  const sendConflict = (_request, reply) => reply.code(409).send(errorWith({ status: Symbol('x') }, 'No'))
  const BARE_500 = { status: 500, detail: undefined }
  const routes = [
    [{ handler: raise(errorWith({ status: '401' })) }, BARE_500],
    [{ handler: raise(errorWith({ status: '400' })) }, BARE_500],
    [{ handler: raise(errorWith({ status: { valueOf: null, toString: () => '404' } })) }, BARE_500],
    [{ preHandler: raise(errorWith({ headers: { 'x-upstream': SECRET }, expose: true })) }, BARE_500],
    [{ handler: raise(httpErrors.notFound()), errorHandler: crash }, BARE_500],
    [{ handler: raise(httpErrors.notFound()), errorHandler: reword }, { status: 404, detail: 'Not here' }],
    [{ handler: () => new Error(), errorHandler: raise(errorWith({ status: '401' })) }, BARE_500],
    [{ handler: sendConflict }, { status: 409, detail: 'No' }]
  ]
  routes.forEach(([route], index) => app.get(`/${index}`, { handler: () => 'never', ...route }))

  const errorChannel = channel('tracing:fastify.request.handler:error')
  const agent = () => {}
  t.teardown(() => errorChannel.unsubscribe(agent))
  for (const isTraced of [false, true]) {
    if (isTraced) errorChannel.subscribe(agent)
    for (const [index, [, expected]] of routes.entries()) {
      const { status, detail } = problemOf(await app.inject(`/${index}`))
      t.strictSame({ status, detail }, expected, `route ${index}, traced: ${isTraced}`)
    }
  }
})
