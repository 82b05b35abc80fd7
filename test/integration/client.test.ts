import axios from 'axios'
import { defineProblem } from 'fastify-problem-json'
import { hasType, readProblem } from 'fastify-problem-json/client'
import t from 'tap'
import { listen } from '../support/wire'
import { build } from './support/app'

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
