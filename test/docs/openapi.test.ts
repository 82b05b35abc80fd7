import t from 'tap'
import { appFrom } from '../support/run-docs'

t.test('a spec without default', async (t) => {
  const app = await appFrom(t, 'docs/openapi.md', 'Leaving out default', {
    before: (app) => app.register(require('fastify-problem-json'))
  })
  await app.get('/', { config: { problems: [404] } }, () => 'fine').ready()
  t.strictSame(Object.keys(app.swagger().paths['/'].get.responses), ['200', '404'])
})
