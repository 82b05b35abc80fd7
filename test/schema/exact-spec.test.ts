import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import t from 'tap'
import { z } from 'zod'
import problemJson, { declareProblems, defineProblem, httpErrors } from '../../lib'
import { problemResponses, transformProblems } from '../../lib/schema'
import { bareApp, build, errorWith, problemOf } from '../support/app'
import { fits, schemaOf } from '../support/openapi'
import { OutOfCredit, Suspended } from '../support/types'

const handler = () => 'fine'

async function documented (t, options, addRoutes) {
  const { app } = await build(t, options)
  await app.register(swagger, { openapi: { openapi: '3.1.0' }, transformObject: transformProblems })
  await addRoutes(app)
  await app.ready()
  const spec = app.swagger()
  return { app, spec, schemas: spec.components.schemas, responsesOf: (path) => spec.paths[path].get.responses }
}

t.test('an exact spec says all that is sent', async (t) => {
  const options = {
    traceId: true,
    requestId: false,
    debug: true,
    formats: ['json', 'xml', 'html', 'text'],
    extend: () => ({ region: 'eu' }),
    documentation: {
      exact: true,
      problems: [401, 429],
      members: z.object({ region: z.string(), balance: z.null().optional() })
    }
  }
  const { app, spec, schemas, responsesOf } = await documented(t, options, (app) => {
    const schema = {
      querystring: Type.Object({ n: Type.Optional(Type.Number()) }),
      response: problemResponses(Suspended, 405)
    }
    app.get('/', { schema, config: { problems: [OutOfCredit, 400, 503] } }, () => new Suspended())
    app.get('/bare', handler)
  })
  const responses = responsesOf('/')
  t.notMatch(JSON.stringify(spec), '"additionalProperties":true')
  t.strictSame(Object.keys(responsesOf('/bare')), ['200', '401', '429', 'default'])
  t.strictSame(Object.keys(schemas).sort(), ['OutOfCredit', 'Problem', 'Suspended', 'ValidationProblem'])
  t.strictSame(Object.keys(schemas.Problem.properties), [
    'type', 'title', 'status', 'detail', 'instance', 'code', 'region', 'balance', 'traceId', 'debug'
  ])
  t.equal(schemas.Problem.properties.type.const, 'about:blank')
  t.hasStrict(schemas.Suspended, {
    properties: { code: { const: 'SUSPENDED' } },
    required: ['type', 'title', 'status', 'code', 'region']
  })
  t.equal(schemas.OutOfCredit.properties.balance.type, 'number')
  const refTo = (name) => ({ $ref: `#/components/schemas/${name}` })
  t.hasStrict(
    [schemaOf(responses[403]), schemaOf(responses[400])],
    [
      { type: 'object', oneOf: [refTo('OutOfCredit'), refTo('Suspended')] },
      { type: 'object', anyOf: [refTo('Problem'), refTo('ValidationProblem')] }
    ]
  )

  const headersOf = (status) => Object.keys(responses[status].headers ?? {}).join()
  t.strictSame([401, 403, 405, 429, 503].map(headersOf), [
    'WWW-Authenticate',
    '',
    'Allow',
    'Retry-After',
    'Retry-After'
  ])
  for (const mediaType of Object.keys(responses.default.content)) {
    t.match((await app.inject({ url: '/', headers: { accept: mediaType } })).headers['content-type'], mediaType)
  }
  t.equal(Object.keys(responses.default.content).length, 4)

  for (const [url, status] of [['/', 403], ['/?n=x', 400]]) {
    const { schema, examples } = responses[status].content['application/problem+json']
    const documents = [problemOf(await app.inject(url)), ...Object.values(examples).map(({ value }) => value)]
    for (const document of documents) t.ok(fits(spec, schema, document), document.title)
  }
})

t.test("a response that gives only headers or a description is merged with the problem's", async (t) => {
  const response = {
    401: { headers: { 'www-authenticate': { type: 'string', description: 'Ours' } } },
    403: { description: 'Not yours' },
    404: { type: 'object', properties: { own: { type: 'string' } } },
    410: { type: 'null' },
    '5xx': { description: 'Try again' },
    default: { headers: { 'x-id': { type: 'string' } } }
  }
  const { responsesOf } = await documented(t, { documentation: { exact: true } }, (app) => {
    app.get('/', { schema: { response }, config: { problems: [401, OutOfCredit, 404] } }, handler)
  })
  const summaryOf = ({ description, headers = {}, content = {} }) => [
    description,
    ...Object.keys(headers),
    ...Object.keys(content)
  ]
  t.strictSame(Object.values(responsesOf('/')).map(summaryOf), [
    ['Unauthorized', 'www-authenticate', 'application/problem+json'],
    ['Not yours', 'application/problem+json'],
    ['Not Found', 'application/problem+json', 'application/json'],
    ['Default Response'],
    ['Try again', 'application/problem+json'],
    ['Any other problem', 'x-id', 'application/problem+json']
  ])
})

t.test("a scope's documentation holds for that scope, and for checkRoutes", async (t) => {
  const documentation = { problems: [401, Suspended], members: Type.Object({ region: Type.Optional(Type.String()) }) }
  const { app, schemas, responsesOf } = await documented(t, { documentation, checkRoutes: 'fail' }, (app) => {
    app.get('/:status', ({ params }) => httpErrors.getHttpError(params.status))
    app.register(async (child) => {
      await child.register(problemJson, { documentation: { members: undefined } })
      child.get('/bare', handler).get('/child', { config: { problems: [Suspended] } }, handler)
    })
  })
  t.strictSame(Object.keys(responsesOf('/{status}')), ['200', '401', '403', 'default'])
  t.strictSame(Object.keys(responsesOf('/bare')), ['200', '401', '403', 'default'])
  t.strictSame([schemas.Suspended, schemas.Suspended2].map(({ properties }) => 'region' in properties), [true, false])
  t.equal(schemas.Problem.additionalProperties, true, 'without exact it stays open')
  for (const [url, status] of [['/401', 401], ['/402', 500]]) t.equal(problemOf(await app.inject(url)).status, status)
})

t.test('Zod and ArkType as extensions', async (t) => {
  const zodSchema = z.object({ left: z.int(), owner: z.object({ name: z.string() }).meta({ id: 'Owner' }).optional() })
  const arkSchemas = (await Promise.all([import('arktype-2'), import('arktype')]))
    .map(({ type }) => type({ left: 'number.integer', 'owner?': { name: 'string' } }))
  const named = {
    $ref: '#/$defs/a',
    $defs: { a: z.toJSONSchema(z.object({ left: z.int(), owner: z.object({ name: z.string() }).optional() })) }
  }
  const byReference = { '~standard': { jsonSchema: { output: () => named } } }

  for (const extensions of [
    zodSchema,
    zodSchema.meta({ id: 'Out' }),
    z.toJSONSchema(zodSchema),
    byReference,
    ...arkSchemas
  ]) {
    const Out = defineProblem({ type: '/out', title: 'Out', status: 409, extensions })
    const { app, spec, responsesOf } = await documented(t, {}, (app) => {
      app.get(
        '/',
        { config: { problems: [Out] } },
        () => new Out({ left: 3, price: 1, owner: { name: 'ann', password: 1 } })
      )
    })
    const { type, title, status, instance, requestId, ...members } = problemOf(await app.inject('/'))
    t.strictSame(members, { left: 3, owner: { name: 'ann' } })
    const { schema, examples } = responsesOf('/')[409].content['application/problem+json']
    t.equal(examples.Out.value.left, 1)
    t.strictSame(
      [3, 'x'].map((left) => fits(spec, schema, { type, title, status, left })),
      [true, false]
    )
  }
})

t.test('a schema that cannot give JSON Schema gets an error that says what to do', async (t) => {
  const define = (extensions) => () => defineProblem({ type: '/out', title: 'Out', status: 409, extensions })
  t.throws(define(require('valibot').object({})), /cannot give a JSON Schema.* such as z.toJSONSchema/)
  t.throws(define(z.object({ at: z.date() })), /not a usable schema: .*a date as an ISO string/)
  t.throws(define(z.string()), /must be a JSON Schema of type "object"/)
  for (const documentation of [1, { exact: 1 }, { problems: [200] }, { members: {} }]) {
    await t.rejects(build(t, { documentation }), /options.documentation.* must be/)
  }
})

t.test("a transform may clone a route's schema", async (t) => {
  const { app } = await build(t, { traceId: () => 'id', documentation: { exact: true, problems: [OutOfCredit] } })
  const transform = ({ schema, url }) => ({ schema: structuredClone(schema), url })
  await app.register(swagger, { openapi: {}, transform, transformObject: transformProblems })
  await app.get('/a', handler).get('/b', handler).ready()
  t.strictSame(Object.keys(app.swagger().components.schemas), ['OutOfCredit', 'Problem'])
})

t.test('validation.params is in the spec, if it is on', async (t) => {
  for (const params of [true, false]) {
    for (const exact of [true, false]) {
      const { schemas } = await documented(t, { validation: { params }, documentation: { exact } }, (app) =>
        app.get('/', { schema: { querystring: Type.Object({ n: Type.Number() }) } }, handler))
      t.equal(schemas.ValidationProblem.properties.errors.items.properties.params?.type, params ? 'object' : undefined)
    }
  }
})

t.test("declareProblems, and the app's own onRoute hook, reach the spec and checkRoutes", async (t) => {
  const shared = { problems: [404] }
  const raise = () => httpErrors.unauthorized()
  const { app, responsesOf } = await documented(t, { checkRoutes: 'fail', hideForeignMessages: true }, (app) => {
    app.register(async (scope) => {
      scope.get('/earlier', { config: shared }, raise)
      declareProblems(scope, [401, Suspended])
      scope.get('/own', { config: shared }, raise).register(async (child) => child.get('/child', raise))
      scope.get('/foreign', { config: { problems: [409] } }, () => errorWith({ statusCode: 409 }))
    })
    app.register(async (scope) => {
      scope.addHook('onRoute', (route) => { route.config = { ...route.config, problems: [401] } })
      scope.get('/hook', raise)
    })
    app.get('/outside', { config: shared }, raise)
  })
  for (const [path, statuses] of Object.entries({
    '/earlier': ['404'], '/own': ['401', '403', '404'], '/child': ['401', '403'], '/hook': ['401'], '/outside': ['404']
  })) {
    t.strictSame(Object.keys(responsesOf(path)), ['200', ...statuses, 'default'], path)
    t.equal(problemOf(await app.inject(path)).status, statuses.includes('401') ? 401 : 500, path)
  }
  t.equal(problemOf(await app.inject('/foreign')).detail, undefined, 'the options are unchanged')
})

t.test('declareProblems refuses what is no scope or no list of problems', async (t) => {
  const { app } = bareApp(t)
  t.throws(() => declareProblems({}, [401]), /scope of declareProblems must be a Fastify instance/)
  t.throws(() => declareProblems(app, [200]), /problems of declareProblems\[0\] must be a defined type or a status/)
  declareProblems(app, [401])
  t.throws(() => app.get('/', { config: { problems: 404 } }, handler), /GET \/: config.problems must be an array/)
})
