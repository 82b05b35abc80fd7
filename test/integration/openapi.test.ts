import swagger from '@fastify/swagger'
import { defineProblem } from 'fastify-problem-json'
import { problemResponses, transformProblems } from 'fastify-problem-json/schema'
import t from 'tap'
import { buildApp } from '../../examples/orders/app'
import { RICH_EXTENSIONS } from '../support/rich-extensions'
import { validators } from '../support/validators'
import { build } from './support/app'
import { redocly, runTool, workspace } from './support/tools'

const NARROWING = `
import type { paths } from './api'
type Conflict = paths['/orders']['post']['responses'][409]['content']['application/problem+json']
export function explain (problem: Conflict): number | string {
  if (problem.type === '/problems/out-of-stock') {
    // @ts-expect-error: that belongs to the other type
    problem.successor satisfies string
    return problem.available satisfies number
  }
  return problem.successor satisfies string
}`

t.test("Redocly accepts the example's spec, and its generated types narrow by type", async (t) => {
  const app = await buildApp()
  t.teardown(() => app.close())
  const file = workspace(t, { 'spec.json': (await app.inject('/docs/json')).body, 'use.ts': NARROWING })
  await t.resolves(redocly(file('spec.json')))
  await runTool('openapi-typescript', file('spec.json'), '--output', file('api.ts'))
  await t.resolves(runTool('tsc', '--strict', '--noEmit', '--skipLibCheck', '--types', 'node', file('use.ts')))
})

t.test('Redocly accepts the spec under each validator and version, with any extension schema', async (t) => {
  const zod = await import('fastify-type-provider-zod')
  const { z } = await import('zod')
  const zodTransforms = {
    transform: zod.jsonSchemaTransform,
    transformObject: (input) => transformProblems({ openapiObject: zod.jsonSchemaTransformObject(input) })
  }
  const Rich = defineProblem({ type: '/rich', title: 'Rich', status: 403, extensions: RICH_EXTENSIONS })
  const Twice = defineProblem({ type: '/twice', title: 'Twice', status: 403, code: 'TWICE', examples: [{}, {}] })

  const specs = {}
  for (const openapi of ['3.0.3', '3.1.0']) {
    for (const [name, { Type, compiler }] of Object.entries(await validators())) {
      const { app } = await build(t, { validation: { status: 422 } })
      const transforms = Type ? { transformObject: transformProblems } : zodTransforms
      await app.register(swagger, { openapi: { openapi }, ...transforms })
      if (compiler) app.setValidatorCompiler(compiler)
      if (!Type) app.setSerializerCompiler(zod.serializerCompiler)

      const own = Type?.Object({ own: Type.String() }) ?? z.object({ own: z.string() })
      const schema = { body: own, response: { 200: own, 410: own } }
      app.post('/buy', { schema, config: { problems: [Rich, Twice, 403, 404, 410] } }, () => 'fine')
      app.route({ method: ['GET', 'DELETE'], url: '/one/:id', config: { problems: [Rich] }, handler: () => 'fine' })
      await app.get('/bare', () => 'fine').ready()
      specs[`${name} ${openapi}.json`] = JSON.stringify(app.swagger())
    }
  }
  await t.resolves(redocly(...Object.keys(specs).map(workspace(t, specs))))
})

t.test('Redocly accepts problemResponses in each version, with and without the transform', async (t) => {
  const { z } = await import('zod')
  const zodExtensions = z.object({
    amount: z.number().positive(),
    share: z.number().lt(1).nullable(),
    byName: z.record(z.string(), z.literal(1)),
    pair: z.tuple([z.string(), z.null()]).meta({ examples: [['a', null]] })
  })
  const types = [RICH_EXTENSIONS, zodExtensions].map((extensions, index) =>
    defineProblem({ type: `/type-${index}`, title: 'Rich', status: 402 + index, extensions }))
  const specs = {}
  for (const openapi of ['3.0.3', '3.1.0']) {
    for (const transformObject of [undefined, transformProblems]) {
      const { app } = await build(t)
      await app.register(swagger, { openapi: { openapi }, transformObject })
      await app.get('/', { schema: { response: problemResponses(...types, 403) } }, () => 'fine').ready()
      specs[`${openapi} ${transformObject?.name}.json`] = JSON.stringify(app.swagger())
    }
  }
  await t.resolves(redocly(...Object.keys(specs).map(workspace(t, specs))))
})
