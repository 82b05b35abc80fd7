import { defineProblem } from 'fastify-problem-json'
import t from 'tap'
import { bareApp, errorWith, problemOf, SECRET } from '../support/app'
import { blockOf, moduleOf } from '../support/docs'
import { appFrom, load } from '../support/run-docs'
import { listen } from '../support/wire'

const recipe = (t, heading, scope?) => appFrom(t, 'docs/recipes.md', heading, scope)

const DOMAIN_ERRORS = blockOf('docs/recipes.md', 'Domain errors')
const OutOfStock = defineProblem({
  type: '/problems/out-of-stock',
  title: 'No stock',
  status: 409,
  extensions: { type: 'object', properties: { available: { type: 'integer' } } }
})

/** Runs the recipe's code. `answer` gives the problem and the log line for an error. */
async function withDomainErrors (t, code) {
  const { app, logs } = bareApp(t)
  const names = 'NotFoundError, StockError, InvariantError, options'
  const { run } = await load(t, moduleOf(`${code}return { ${names} }`, ['app', 'OutOfStock']))
  const declared = await run({ app, OutOfStock })
  let thrown
  app.get('/', () => thrown)
  async function answer (error) {
    thrown = error
    return [problemOf(await app.inject('/')), logs.findLast(({ problem }) => problem)]
  }
  return { ...declared, answer }
}

t.test('recipe: domain errors', async (t) => {
  const { answer, NotFoundError, StockError, InvariantError } = await withDomainErrors(t, DOMAIN_ERRORS)
  const missing = new NotFoundError('No order 42')
  t.hasStrict(await answer(missing), [{ status: 404, detail: 'No order 42' }, { level: 30 }])
  t.hasStrict(await answer(Object.assign(new StockError(), { available: 3, supplier: SECRET })), [
    { type: OutOfStock.type, available: 3 }, { level: 30, err: { type: 'StockError', supplier: SECRET } }
  ])
  t.hasStrict(await answer(new InvariantError(SECRET, { cause: missing })), [{ status: 500 }, { level: 50 }])
})

t.test('recipe: domain errors, without the mapper for the wrapper', async (t) => {
  const code = DOMAIN_ERRORS.replace('mapError(InvariantError, 500)', '')
  const { answer, NotFoundError, InvariantError } = await withDomainErrors(t, code)
  const wrapper = new InvariantError(SECRET, { cause: new NotFoundError('No order 42') })
  t.hasStrict(await answer(wrapper), [{ status: 404, detail: 'No order 42' }, { level: 30 }])
})

t.test('recipe: a background job', async (t) => {
  const code = `${DOMAIN_ERRORS}
    job.run = () => Promise.reject(new NotFoundError('No order 42'))
${blockOf('docs/recipes.md', 'The same errors in a background job')}`
  const failures = []
  const { app, errors } = bareApp(t)
  const scope = { app, OutOfStock, logger: app.log, job: { fail: (document) => failures.push(document) } }
  await (await load(t, moduleOf(code, Object.keys(scope)))).run(scope)
  t.strictSame(failures, [{ type: 'about:blank', title: 'Not Found', status: 404, detail: 'No order 42' }])
  t.equal(errors()[0].err.type, 'NotFoundError')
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
