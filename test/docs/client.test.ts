import t from 'tap'
import { blockOf, moduleOf } from '../support/docs'
import { load } from '../support/run-docs'

t.test("the client's line for a proxy's page", async (t) => {
  const code = `import { readProblem } from 'fastify-problem-json/client'\n${blockOf('docs/client.md', 'readProblem')}`
  const { run } = await load(t, moduleOf(`${code}return problem`, ['response']))
  const response = new Response('<h1>502</h1>', { status: 502, statusText: 'Bad Gateway' })
  t.strictSame(await run({ response }), { type: 'about:blank', status: 502, title: 'Bad Gateway' })
})
