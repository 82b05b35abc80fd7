import t from 'tap'
import problemJson, { httpErrors } from '../../lib'
import { problemResponses } from '../../lib/schema'
import { bareApp, build, problemOf, SECRET } from '../support/app'
import { OutOfCredit, Suspended } from '../support/types'

const RAISED = {
  credit: () => new OutOfCredit({ balance: 1 }),
  missing: () => httpErrors.notFound(),
  crash: () => new Error(SECRET),
  suspended: () => new Suspended(),
  forbidden: () => httpErrors.forbidden(),
  foreign: () => ({ statusCode: 409 }),
  misfit: () => new OutOfCredit({ balance: 'x' })
}
const BREACHES = {
  suspended: '403 /problems/suspended: the route does not declare it',
  forbidden: '403: the route does not declare it',
  foreign: '409: the route does not declare it',
  misfit: `403 ${OutOfCredit.type}: balance must be number`
}
const STYLES = {
  config: { config: { problems: [OutOfCredit, 404] } },
  schema: { schema: { response: problemResponses(OutOfCredit, 404) } }
}
const raise = async (request) => { throw RAISED[request.params.name]() }

for (const checkRoutes of ['warn', 'fail']) {
  t.test(`checkRoutes: '${checkRoutes}'`, async (t) => {
    const { app, logs, warnings, errors } = await build(t, { checkRoutes })
    for (const [style, options] of Object.entries(STYLES)) app.get(`/${style}/:name`, options, raise)

    for (const style of Object.keys(STYLES)) {
      for (const [name, make] of Object.entries(RAISED)) {
        logs.length = 0
        const { status } = problemOf(await app.inject(`/${style}/${name}`))
        const messages = (checkRoutes === 'warn' ? warnings() : errors())
          .map(({ msg }) => msg)
          .filter((message) => message !== SECRET)
        t.strictSame(messages, name in BREACHES ? [`GET /${style}/:name raised ${BREACHES[name]}`] : [], name)
        t.equal(status, checkRoutes === 'fail' && name in BREACHES ? 500 : make().statusCode ?? 500, name)
      }
    }
  })
}

t.test('what the handler did not raise needs no declaring', async (t) => {
  const { app, warnings } = await build(t, { checkRoutes: 'fail' })
  const schema = { querystring: { type: 'object', required: ['a'] } }
  app.addHook('onRequest', async (request) => { if (request.url === '/misfit') throw RAISED.misfit() })
  app.get('/hook', { preHandler: async () => { throw httpErrors.unauthorized() } }, () => 'never')
  app.get('/invalid', { schema }, () => 'never')
  app.get('/attached', { schema, attachValidation: true }, (request) => { throw request.validationError })
  app.get('/passed', (_request, reply) => reply.callNotFound())
  app.get('/by-hand/:name', { schema: { response: { '4xx': { type: 'object' } } } }, raise)
  const statuses = {
    '/hook': 401,
    '/invalid': 400,
    '/attached': 400,
    '/passed': 404,
    '/unknown': 404,
    '/by-hand/credit': 403,
    '/misfit': 403
  }
  for (const [path, status] of Object.entries(statuses)) t.equal(problemOf(await app.inject(path)).status, status, path)
  t.match(warnings(), [{ msg: 'GET (no route) raised 403' }])
})

t.test('it checks routes that follow a register without await', async (t) => {
  const { app } = bareApp(t)
  app.register(problemJson, { checkRoutes: 'fail' })
  app.get('/:name', raise)
  t.equal(problemOf(await app.inject('/missing')).status, 500)
})

t.test('a status that the route documents with only a description is declared', async (t) => {
  const { app } = await build(t, { checkRoutes: 'fail' })
  app.get('/own/:name', { schema: { response: { 404: { description: 'No such order' } } } }, raise)
  // As fastify-openapi-glue declares its routes, without `addEmptySchema` and with it.
  app.register(async function generateRoutes (scope) {
    scope.get('/glue/:name', { schema: { operationId: 'a' } }, raise)
    scope.get('/kept/:name', { schema: { operationId: 'b', response: { 404: {} } } }, raise)
    scope.get('/other/:name', raise)
  })
  app.get('/named/:name', { schema: { operationId: 'c' } }, raise)
  for (const [path, status] of Object.entries({
    '/own/missing': 404,
    '/own/forbidden': 500,
    '/glue/missing': 404,
    '/glue/suspended': 500,
    '/kept/missing': 404,
    '/kept/forbidden': 500,
    '/other/missing': 500,
    '/named/missing': 500
  })) t.equal(problemOf(await app.inject(path)).status, status, path)
})

t.test('a watched handler keeps its name', async (t) => {
  const { app } = await build(t, { checkRoutes: 'warn' })
  app.get('/', function listOrders (request) { return request.routeOptions.handler.name })
  t.match((await app.inject('/')).body, /listOrders$/)
})
