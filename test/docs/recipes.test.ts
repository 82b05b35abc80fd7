import t from 'tap'
import { bareApp, errorWith, problemOf, SECRET } from '../support/app'
import { appFrom } from '../support/run-docs'
import { listen } from '../support/wire'

const recipe = (t, heading, scope?) => appFrom(t, 'docs/recipes.md', heading, scope)

t.test('recipe: a timestamp', async (t) => {
  t.match(problemOf(await (await recipe(t, 'Add a timestamp')).inject('/')).timestamp, /^\d{4}-.*Z$/)
})

t.test('recipe: busy', async (t) => {
  const app = await recipe(t, 'Answer "busy" with 429', { queue: { isFull: () => true } })
  const response = await app.inject({ method: 'POST', url: '/exports' })
  t.equal(problemOf(response).status, 429)
  t.equal(response.headers['retry-after'], '30')
})

t.test('recipe: a batch', async (t) => {
  const addOrder = ({ id }) => id === 1 ? { id } : Promise.reject(errorWith({ statusCode: id, expose: false }))
  const app = await recipe(t, 'A batch with one problem for each failed item', { db: { addOrder } })
  const response = await app.inject({ method: 'POST', url: '/orders/batch', payload: [{ id: 1 }, { id: 409 }, {}] })
  t.has(response.json(), [{ order: { id: 1 } }, { problem: { status: 409 } }, { problem: { status: 500 } }])
  t.notMatch(response.body, SECRET)
})

t.test('recipe: a gateway', async (t) => {
  const { app: stock } = bareApp(t)
  let answer
  stock.post('/', (_request, reply) =>
    reply.code(answer.status).type(answer.media).header('retry-after', 30).send(JSON.stringify(answer)))
  const app = await recipe(t, "Pass on another service's problem", { stockUrl: await listen(stock) })
  const media = 'application/problem+json'
  for (const [received, expected] of [
    [{ media, status: 409, type: '/problems/out-of-stock', left: 3 }, { type: '/problems/out-of-stock', left: 3 }],
    [{ media, status: 401, detail: SECRET }, { status: 502 }],
    [{ media: 'text/html', status: 503, detail: SECRET }, { status: 502 }]
  ]) {
    answer = received
    const response = await app.inject({ method: 'POST', url: '/orders' })
    t.has(problemOf(response), expected)
    t.equal(response.headers['retry-after'], expected.status === 502 ? undefined : '30')
  }
})

t.test('recipe: an API beside pages', async (t) => {
  const app = await recipe(t, 'An API together with HTML pages')
  t.equal(problemOf(await app.inject('/api/unknown')).status, 404)
  t.match(await app.inject('/page'), { statusCode: 200, body: '<div' })
})
