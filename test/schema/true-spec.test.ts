import swagger from '@fastify/swagger'
import t from 'tap'
import { z } from 'zod'
import { defineProblem, httpErrors, serverOptions } from '../../lib'
import { problemResponses, transformProblems } from '../../lib/schema'
import { build, problemOf } from '../support/app'
import { fits } from '../support/openapi'

const Retired = defineProblem({ type: '/problems/retired', title: 'Retired', status: 400 })
const MESSAGE = { type: 'object', required: ['message'], properties: { message: { type: 'string' } } }
const params = { type: 'object', properties: { id: { type: 'integer' } } }
const querystring = { type: 'object', properties: { page: { type: 'integer' } } }

const ROUTES = {
  bare: {},
  params: { params },
  query: { querystring },
  body: { body: MESSAGE },
  own: { params, response: { 400: MESSAGE, 404: MESSAGE, 415: MESSAGE, 500: MESSAGE } },
  ranges: { response: { '4xx': MESSAGE, default: MESSAGE } },
  declared: { params, response: problemResponses(Retired, 404, 410) }
}
const withBody = (type, payload) => ({ headers: { 'content-type': type }, payload })
const VALID = withBody('application/json', '{"message":"a"}')
const MISTAKES = [
  ['x', VALID], ['%zz', VALID], ['1?page=x', VALID], ['404', VALID], ['500', VALID], ['1', {}],
  ...['', '{', '{}', `"${'x'.repeat(200)}"`].map((text) => ['1', withBody('application/json', text)]),
  ['1', withBody('text/xml', '<a/>')]
] as const

t.test("each answer to an everyday mistake fits the app's own spec", async (t) => {
  for (const options of [{}, { documentation: { exact: true } }, { validation: { status: 422, type: '/invalid' } }]) {
    const { app } = await build(t, options, { ...serverOptions, bodyLimit: 100 })
    await app.register(swagger, { openapi: { openapi: '3.1.0' }, transformObject: transformProblems })
    const routes = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS']
      .flatMap((method) => Object.keys(ROUTES).map((name) => [method, name]))
      .filter(([method, name]) => method !== 'GET' || name !== 'body')
    const handler = ({ params }) => Number(params.id) >= 400 ? httpErrors.getHttpError(params.id) : 'fine'
    for (const [method, name] of routes) {
      app.route({ method, url: `/${name}/:id`, schema: ROUTES[name], config: { problems: [404] }, handler })
    }
    await app.ready()

    const spec = app.swagger()
    const verdicts = new Map()
    const wrong = []
    for (const [method, name] of routes) {
      const { responses } = spec.paths[`/${name}/{id}`][method.toLowerCase()]
      for (const [id, request] of MISTAKES) {
        const response = await app.inject({ method, url: `/${name}/${id}`, ...request })
        if (response.statusCode === 200) continue
        const { requestId, instance, ...document } = problemOf(response)
        const range = `${String(document.status)[0]}XX`
        const documented = responses[document.status] ?? responses[range] ?? responses.default
        const schema = documented.content['application/problem+json']?.schema ?? { not: {} }
        // Compiling a schema is slow, and most pairs repeat.
        const pair = JSON.stringify([schema, document])
        if (!verdicts.has(pair)) verdicts.set(pair, fits(spec, schema, document))
        if (!verdicts.get(pair)) wrong.push(`${method} /${name}/${id}: ${response.body}`)
      }
    }
    t.strictSame(wrong, [])
    t.ok(verdicts.size > 10)
    t.strictSame(Object.keys(spec.paths['/own/{id}'].get.responses[404].content).sort(), [
      'application/json', 'application/problem+json'
    ])
  }
})

t.test('the spec shows validation.code', async (t) => {
  const { app } = await build(t, { validation: { code: 'INVALID' } })
  await app.register(swagger, { openapi: {}, transformObject: transformProblems })
  await app.get('/', { schema: { querystring } }, () => 'fine').ready()
  const { examples } = app.swagger().paths['/'].get.responses[400].content['application/problem+json']
  t.equal(examples.ValidationProblem.value.code, 'INVALID')
})

t.test('problemResponses uses only keywords that OpenAPI 3.0 and 3.1 share', async (t) => {
  const extensions = z.object({ amount: z.number().positive(), byName: z.record(z.string(), z.string().nullable()) })
  const Short = defineProblem({ type: '/problems/short', title: 'Short', status: 402, extensions })
  const { amount, byName } = problemResponses(Short)[402].content['application/problem+json'].schema.properties
  t.strictSame(amount, { type: 'number', minimum: 0 })
  t.notOk('propertyNames' in byName)
})
