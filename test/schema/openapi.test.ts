import { isDeepStrictEqual } from 'node:util'
import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import t from 'tap'
import { z } from 'zod'
import problemJson, { defineProblem, httpErrors } from '../../lib'
import {
  problemResponses, ProblemSchema, problemSchema, transformProblems, ValidationProblemSchema
} from '../../lib/schema'
import { build, problemOf } from '../support/app'
import { fits, schemaOf } from '../support/openapi'
import { RICH_EXTENSIONS } from '../support/rich-extensions'
import { OutOfCredit, Suspended } from '../support/types'
import { validators } from '../support/validators'

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const handler = async () => 'fine'

async function specOf (t, addRoutes, { openapi = '3.1.0', options = {}, ...swaggerOptions } = {}) {
  const { app } = await build(t, options)
  await app.register(swagger, { openapi: { openapi }, transformObject: transformProblems, ...swaggerOptions })
  await addRoutes(app)
  await app.ready()
  return app.swagger()
}

t.test('the schemas accept real documents, and unknown members', async (t) => {
  const { app } = await build(t, { instance: false })
  app.post('/', { schema: { body: { type: 'object', required: ['a'] } } }, handler)
  const invalid = { ...problemOf(await app.inject({ method: 'POST', url: '/', payload: {} })), more: 1 }
  const credit = { ...new OutOfCredit({ balance: 1 }).toJSON(), more: 1 }
  const accepted = (schema) =>
    [invalid, credit, { ...credit, balance: undefined }, {}].map((document) => Value.Check(schema, document))
  t.strictSame(accepted(ProblemSchema), [true, true, true, false])
  t.strictSame(accepted(ValidationProblemSchema), [true, false, false, false])
  t.strictSame(accepted(problemSchema(OutOfCredit)), [false, true, false, false])
  t.throws(() => problemSchema(404), /must be a defined type/)
  t.throws(() => problemResponses(404, 200), /problemResponses\[1\] must be a defined type or a status/)
})

t.test('problemResponses documents and serialises', async (t) => {
  const Nested = defineProblem({
    type: '/nested',
    title: 'Nested',
    status: 409,
    extensions: Type.Recursive((This) => Type.Object({ below: Type.Array(This) }))
  })
  let server
  const spec = await specOf(t, (app) => {
    server = app
    const schema = { response: problemResponses(OutOfCredit, Suspended, 403, 404, Nested) }
    app.get('/thrown', { schema }, async () => { throw new OutOfCredit({ balance: 1 }) })
    app.get('/sent', { schema }, async (_request, reply) =>
      reply
        .code(403)
        .type('application/problem+json')
        .send(new OutOfCredit({ balance: 1 }).toJSON())
    )
  })
  const { responses } = spec.paths['/thrown'].get
  t.strictSame(Object.keys(responses), ['403', '404', '409', 'default'])
  t.equal(responses[404].description, 'Not Found')
  t.strictSame(Object.keys(responses[403].content), ['application/problem+json'])
  for (const path of ['/thrown', '/sent']) {
    const document = (await server.inject(path)).json()
    t.ok(document.balance === 1 && fits(spec, schemaOf(responses[403]), document), path)
  }
  t.ok(fits(spec, schemaOf(responses[409]), new Nested({ below: [{ below: [] }] }).toJSON()))
})

t.test('config.problems, under each validator and version', async (t) => {
  const { jsonSchemaTransform, jsonSchemaTransformObject, serializerCompiler } =
    await import('fastify-type-provider-zod')
  for (const openapi of ['3.0.3', '3.1.0']) {
    for (const [name, { Type: T, compiler }] of Object.entries(await validators())) {
      const zod = {
        transform: jsonSchemaTransform,
        transformObject: (input) => transformProblems({ openapiObject: jsonSchemaTransformObject(input) })
      }
      const spec = await specOf(t, (app) => {
        if (compiler) app.setValidatorCompiler(compiler)
        if (!T) app.setSerializerCompiler(serializerCompiler)
        const own = T?.Object({ own: T.String() }) ?? z.object({ own: z.string() })
        app.post(
          '/buy',
          {
            schema: { body: own, response: { 200: own, 410: own } },
            config: { problems: [OutOfCredit, Suspended, 403, 404, 404, 410] }
          },
          handler
        )
        app.route({ method: ['GET', 'DELETE'], url: '/one/:id', config: { problems: [OutOfCredit] }, handler })
        app.get('/bare', handler)
      }, { openapi, options: { validation: { status: 422 } }, ...T ? {} : zod })

      const { responses } = spec.paths['/buy'].post
      t.strictSame(Object.keys(responses), ['200', '403', '404', '410', '422', 'default'], `${name} ${openapi}`)
      t.strictSame(Object.keys(responses[410].content), ['application/problem+json', 'application/json'])
      t.strictSame(
        [404, 422, 'default'].map((status) => schemaOf(responses[status])),
        ['Problem', 'ValidationProblem', 'Problem'].map(ref)
      )
      t.strictSame(schemaOf(responses[403]).oneOf, ['OutOfCredit', 'Suspended', 'BlankProblem'].map(ref))
      t.equal(
        responses[403].description,
        '- You do not have enough credit. Top up and try again.\n- Suspended\n- Forbidden'
      )
      for (const status of [403, 404, 422, 'default']) {
        const { schema, examples } = responses[status].content['application/problem+json']
        t.equal(Object.values(examples).filter(({ value }) => fits(spec, schema, value)).length, status === 403 ? 3 : 1)
      }
      t.notOk(fits(spec, schemaOf(responses[403]), { ...new OutOfCredit({ balance: 1 }).toJSON(), balance: 'x' }))
      for (const method of ['get', 'delete']) {
        t.strictSame(Object.keys(spec.paths['/one/{id}'][method].responses), ['200', '403', 'default'])
      }
      t.strictSame(Object.keys(spec.paths['/bare'].get.responses), ['200', 'default'])
      t.notOk('x-problems' in spec.paths['/buy'].post)
    }
  }
})

t.test('any extension schema is valid in either version', async (t) => {
  const Rich = defineProblem({ type: '/rich', title: 'Rich', status: 400, extensions: RICH_EXTENSIONS })
  const Twice = defineProblem({ type: '/twice', title: 'Twice', status: 409, examples: [{}, {}] })
  const addRoutes = (app) => app.get('/', { config: { problems: [Rich, Twice] } }, handler)
  const [old, current] = [await specOf(t, addRoutes, { openapi: '3.0.3' }), await specOf(t, addRoutes)]

  t.hasStrict(old.components.schemas.Rich.properties, {
    type: { enum: ['/rich'] },
    maybe: {
      anyOf: [
        { minimum: 0, exclusiveMinimum: true },
        { nullable: true, enum: [null] }
      ]
    },
    several: {
      anyOf: [
        { type: 'string', nullable: true },
        { type: 'number', nullable: true }
      ],
      example: 'a',
      'x-own': 1
    },
    record: { additionalProperties: { type: 'number' } }
  })
  t.hasStrict(current.components.schemas.Rich.properties, {
    legacy: { type: ['boolean', 'null'] },
    pair: { prefixItems: [{ type: 'string' }, { type: 'number' }], items: false }
  })
  const { responses } = current.paths['/'].get
  const { schema, examples } = responses[400].content['application/problem+json']
  t.ok(fits(current, schema, examples.Rich.value))
  t.notOk(fits(current, schema, { ...examples.Rich.value, tree: { below: [1] } }))
  t.strictSame(Object.keys(responses[409].content['application/problem+json'].examples), ['Twice', 'Twice2'])
})

t.test("validation beside a plain 400, and in a scope's own type", async (t) => {
  const schema = { querystring: { type: 'object' } }
  const spec = await specOf(t, (app) => {
    app.get('/', { schema, config: { problems: [400] } }, handler)
    app.post('/', { schema: { body: { type: 'object' } } }, handler)
    app.register(async (child) => {
      await child.register(problemJson, { validation: { status: 422, type: '/invalid', title: 'Invalid' } })
      child.get('/child', { schema }, handler)
    })
  })
  const shared = schemaOf(spec.paths['/'].get.responses[400])
  t.strictSame(shared, { anyOf: ['BlankProblem', 'ValidationProblem'].map(ref) })
  t.strictSame(
    schemaOf(spec.paths['/'].post.responses[400]).anyOf,
    shared.anyOf.toReversed(),
    'malformed JSON is a plain 400'
  )
  t.ok(fits(spec, shared, httpErrors.badRequest().toJSON()))
  t.strictSame(Object.keys(spec.paths['/child'].get.responses), ['200', '422', 'default'])
  t.equal(spec.components.schemas.ValidationProblem2.properties.type.const, '/invalid')
  t.strictSame(Object.keys(schema), ['querystring'], "the app's schema object is left alone")
})

t.test("what is the app's own stays", async (t) => {
  const spec = await specOf(t, (app) => {
    app.addSchema({ $id: 'Problem', type: 'string' })
    app.get('/', handler)
    app.get('/own', { schema: { response: { default: { description: 'Mine', type: 'string' } } } }, handler)
  }, { refResolver: { buildLocalReference: ({ $id }) => $id } })
  t.strictSame(spec.components.schemas.Problem, { type: 'string' })
  t.strictSame(schemaOf(spec.paths['/'].get.responses.default), ref('Problem2'))
  t.equal(spec.paths['/own'].get.responses.default.description, 'Mine')
  const paths = { '/written-by-hand': { summary: 'No operations' } }
  t.strictSame(transformProblems({ openapiObject: { openapi: '3.1.0', paths } }).paths, paths)
  t.strictSame(transformProblems({ openapiObject: { openapi: '3.1.0' } }), {
    openapi: '3.1.0',
    components: { schemas: {} },
    paths: {}
  })
})

t.test('without transformProblems the JSON shows no trace', async (t) => {
  const spec = await specOf(
    t,
    (app) => {
      app.post('/', { schema: { body: { type: 'object' } } }, handler)
    },
    { transformObject: undefined }
  )
  t.notMatch(JSON.stringify(spec), 'x-problems')
})

t.test('misuse gets a clear error', async (t) => {
  const Namesake = defineProblem({ type: '/other/suspended', title: 'Other', status: 409 })
  await t.rejects(
    specOf(t, (app) => {
      app.get('/', { config: { problems: [Suspended, Namesake] } }, handler)
    }),
    /"Suspended" is taken. Give the type \/other\/suspended another name/
  )
  await t.rejects(
    specOf(t, (app) => {
      app.get('/', { config: { problems: ['404'] } }, handler)
    }),
    /GET \/: config.problems\[0\] must be/
  )
  const { app } = await build(t)
  await app.register(swagger, { swagger: {}, transformObject: transformProblems }).ready()
  t.throws(() => app.swagger(), /transformProblems needs OpenAPI 3/)
})

t.test('OpenAPI 3.0 spells an exclusive bound as a flag beside the bound', async (t) => {
  const extensions = { type: 'object', properties: { n: { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 9 } } }
  const Ranged = defineProblem({ type: '/ranged', title: 'Ranged', status: 409, extensions })
  const { app } = await build(t)
  await app.register(swagger, { openapi: { openapi: '3.0.3' }, transformObject: transformProblems })
  await app.get('/', { config: { problems: [Ranged] } }, () => 'fine').ready()
  t.strictSame(app.swagger().components.schemas.Ranged.properties.n, {
    type: 'number', minimum: 0, exclusiveMinimum: true, maximum: 9, exclusiveMaximum: true
  })
})

t.test("the schemas are those that TypeBox's own builders make", async (t) => {
  function rebuild ({ type, properties, required, items, anyOf, const: literal, ...rest }: any) {
    const options = Object.fromEntries(Object.entries(rest))
    if (literal !== undefined) return { ...Type.Literal(literal), ...type === 'integer' && { type } }
    if (anyOf !== undefined) return Type.Union(anyOf.map(rebuild))
    if (type === 'array') return Type.Array(rebuild(items))
    if (type !== 'object') return type === 'string' ? Type.String(options) : Type.Integer(options)
    const members = Object.entries(properties).map(([name, member]) =>
      [name, required.includes(name) ? rebuild(member) : Type.Optional(rebuild(member))])
    return Type.Object(Object.fromEntries(members), options)
  }
  const schemaOf = (...declared) => problemResponses(...declared)[403].content['application/problem+json'].schema
  for (const schema of [ProblemSchema, ValidationProblemSchema, schemaOf(403), schemaOf(Suspended, 403)]) {
    // Unlike tap, Node also compares the symbols.
    t.ok(isDeepStrictEqual(schema, rebuild(schema)))
  }
})

t.test('a declared status that the route only describes gets the problem as its body', async (t) => {
  const { app } = await build(t)
  await app.register(swagger, { openapi: {}, transformObject: transformProblems })
  const own = { type: 'object', properties: { own: { type: 'string' } } }
  const described = { description: 'No order' }
  const response = { 400: described, 404: described, 409: own, 410: described }
  const schema = { querystring: own, response }
  app.get('/declared', { schema, config: { problems: [404, 409] } }, () => 'fine')
  app.get('/other', { schema }, () => 'fine')
  await app.ready()
  const [declared, other] = Object.values(app.swagger().paths).map(({ get }) => get.responses)
  t.equal(declared[404].description, 'No order')
  t.strictSame(Object.keys(declared[404].content), ['application/problem+json'])
  t.strictSame(schemaOf(declared[404]), { $ref: '#/components/schemas/Problem' })
  t.strictSame(Object.keys(declared[409].content), ['application/problem+json', 'application/json'])
  t.strictSame(Object.keys(other[400].content), ['application/problem+json'])
  for (const status of [400, 410]) t.strictSame(declared[status], other[status], String(status))
  t.strictSame(Object.keys(other[404].content), ['application/json'])
})

t.test("a defined type's status is an integer", async (t) => {
  const schema = problemSchema(Suspended)
  t.has(schema.properties.status, { type: 'integer', const: Suspended.status })
  t.ok(Value.Check(schema.properties.status, Suspended.status))
  t.notOk(Value.Check(schema.properties.status, 500))
})
