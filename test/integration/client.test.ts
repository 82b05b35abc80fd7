import axios from 'axios'
import { defineProblem, Problem } from 'fastify-problem-json'
import { hasType, readProblem } from 'fastify-problem-json/client'
import supertest from 'supertest'
import t from 'tap'
import { readPage } from '../support/docs'
import { listen } from '../support/wire'
import { build } from './support/app'
import { runCode } from './support/docs'
import { runTool, workspace } from './support/tools'

t.test('readProblem takes a response of axios', async (t) => {
  const Busy = defineProblem({ type: '/problems/busy', title: 'Busy', status: 429 })
  const { app } = await build(t)
  const origin = await listen(app.get('/', () => new Busy()))
  const ways = [
    {},
    { responseType: 'text' },
    { responseType: 'arraybuffer' },
    { adapter: 'fetch', responseType: 'blob' }
  ]
  for (const way of ways) {
    const problem = await axios.get(origin, { proxy: false, ...way }).catch(({ response }) => readProblem(response))
    t.has(problem, { type: `${origin}/problems/busy`, status: 429 }, JSON.stringify(way))
    t.ok(hasType(problem, '/problems/busy') && Busy.matches(problem))
  }
})

const CALLS = {
  fetch: 'const response = await fetch(url)',
  axios: 'const error = await axios.get(url, { proxy: false }).catch((error) => error)',
  'ky 2': 'const error = await ky(url, { retry: 0 }).catch((error) => error)',
  'ky 1': 'const error = await ky1(url, { retry: 0 }).catch((error) => error)',
  ofetch: 'const error = await ofetch(url, { retry: 0 }).catch((error) => error)',
  'openapi-fetch': "const result = await createClient<any>({ baseUrl: url }).GET('/', {})",
  supertest: "const response = await supertest(url).get('/')",
  '`app.inject`': "const response = await app.inject('/')"
}
const IMPORTS = `import axios from 'axios'
import { readProblem } from 'fastify-problem-json/client'
import ky from 'ky'
import ky1 from 'ky-1'
import { ofetch } from 'ofetch'
import createClient from 'openapi-fetch'
import supertest from 'supertest'
`

t.test("the manual's table of clients compiles and runs", async (t) => {
  const { app } = await build(t)
  const url = await listen(app.get('/', () => new Problem(409, 'Taken', { type: '/problems/taken', title: 'Taken' })))
  const rows = [...readPage('docs/client.md').split('| In the response')[0].matchAll(/^\| (.+?) \| `(.*)` \|$/gm)]
  t.strictSame(rows.map(([, client]) => client), Object.keys(CALLS))
  const bodies = rows.map(([, client, argument]) => `${CALLS[client]}\nreturn readProblem(${argument})`)
  for (const body of bodies) {
    const problem = await runCode(t, IMPORTS + body, { app, url })
    t.ok(hasType(problem, '/problems/taken') && problem.detail === 'Taken', body)
  }
  const withUsedBody = `${IMPORTS}${CALLS.ofetch}\nreturn readProblem(error.response)`
  await t.rejects(runCode(t, withUsedBody, { url }), /already been read/)
  t.has(await readProblem(await supertest(url).get('/').responseType('blob')), { detail: 'Taken' })

  const head = `${IMPORTS}declare const url: string, app: import('fastify').FastifyInstance\n`
  const functions = bodies.map((body) => `void async function () { ${body} }\n`)
  const file = workspace(t, { 'clients.mts': head + functions.join('') })
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --types node'.split(' ')
  await t.resolves(runTool('tsc', ...flags, file('clients.mts')))
})
