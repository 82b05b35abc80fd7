import t from 'tap'
import { problemOf } from '../support/app'
import { blockOf } from '../support/docs'
import { fits, schemaOf } from '../support/openapi'
import { appFrom, compile } from '../support/run-docs'

t.test('a spec without default', async (t) => {
  const app = await appFrom(t, 'docs/openapi.md', 'Leaving out default', {
    before: (app) => app.register(require('fastify-problem-json'))
  })
  await app.get('/', { config: { problems: [404] } }, () => 'fine').ready()
  t.strictSame(Object.keys(app.swagger().paths['/'].get.responses), ['200', '404'])
})

t.test('the set-up with Zod gives a spec that describes the answers', async (t) => {
  const app = await appFrom(t, 'docs/openapi.md', 'With Zod')
  const problem = problemOf(await app.inject({ method: 'POST', url: '/orders', payload: {} }))
  t.equal(problem.detail, 'body/product is required')
  const spec = app.swagger()
  const { responses } = spec.paths['/orders'].post
  t.strictSame(Object.keys(responses), ['200', '400', '409', 'default'])
  t.ok(fits(spec, schemaOf(responses[400]), problem))
  t.strictSame(spec.components.schemas.Order.required, ['product'])
})

t.test('the set-up with Zod compiles', async (t) => {
  const head = "import problemJson from 'fastify-problem-json'\ndeclare const app: import('fastify').FastifyInstance\n"
  const code = head + blockOf('docs/openapi.md', 'With Zod', 'ts')
  t.strictSame(compile(t, { 'zod.mts': code }), { stdout: '', status: 0 })
})
