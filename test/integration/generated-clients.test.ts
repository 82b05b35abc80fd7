import { Ajv } from 'ajv'
import t from 'tap'
import { buildApp } from '../../examples/orders/app'
import { fits, schemaOf } from '../support/openapi'
import { listen } from '../support/wire'
import { redocly, runNode, runTool, workspace } from './support/tools'

const CLIENTS = {
  'openapi-fetch': `
import createClient from 'openapi-fetch'
import type { paths } from './paths'
const client = createClient<paths>({ baseUrl: process.argv[2] })
const order = (product: string, quantity: number) => client.POST('/orders', { body: { product, quantity } })`,
  'hey-api': `
import { postOrders } from './hey'
const order = (product: string, quantity: number) =>
  postOrders({ baseUrl: process.argv[2], body: { product, quantity } })`
}

const USE = `
import { readProblem } from 'fastify-problem-json/client'

async function readTitle (): Promise<string | undefined> {
  const result = await order('kettle', 1)
  if (result.response === undefined) return undefined
  return (await readProblem({ headers: result.response.headers, data: result.error }))?.title
}

async function explain (product: string, quantity: number): Promise<string> {
  const { error } = await order(product, quantity)
  if (error === undefined) return 'placed'
  // @ts-expect-error: the URI is mistyped
  if (error.type === '/problems/out-of-stok') return 'never'
  // @ts-expect-error: not every problem has it
  error.available
  if (error.type === '/problems/out-of-stock') {
    // @ts-expect-error: that belongs to the other type
    error.successor
    return error.available.toFixed(1)
  }
  if (error.type === '/problems/product-retired') return error.successor.toUpperCase()
  return 'errors' in error ? error.errors[0].pointer : error.title
}

Promise.all([explain('teapot', 9), explain('samovar', 1), explain('teapot', 0), explain('kettle', 1), readTitle()])
  .then((lines) => console.log(JSON.stringify(lines)))`

// Draft 7 reads all of OpenAPI 3.0 that this spec uses.
const fitsVersion30 = (spec, schema, value) =>
  new Ajv({ strict: false }).validate({ ...schema, components: spec.components }, value)

for (const [version, fitsSpec] of [['3.0.3', fitsVersion30], ['3.1.0', fits]]) {
  t.test(`clients generated from the example's OpenAPI ${version}`, async (t) => {
    const app = await buildApp({ forceCloseConnections: true }, version)
    t.teardown(() => app.close())
    const origin = await listen(app)
    const spec = app.swagger()
    const sources = Object.entries(CLIENTS).map(([name, head]) => [`${name}.ts`, head + USE])
    const file = workspace(t, { 'spec.json': JSON.stringify(spec), ...Object.fromEntries(sources) })

    await t.resolves(redocly(file('spec.json')))
    await runTool('openapi-typescript', file('spec.json'), '--output', file('paths.ts'))
    await runTool('openapi-ts', '--input', file('spec.json'), '--output', file('hey'), '--no-log-file')
    const flags = '--strict --skipLibCheck --module node16 --target es2022 --types node'.split(' ')
    await runTool('tsc', ...flags, ...sources.map(([name]) => file(name)))
    for (const name of Object.keys(CLIENTS)) {
      const { stdout } = await runNode([file(`${name}.js`), origin])
      const lines = JSON.parse(stdout)
      t.equal(lines.pop(), 'Unprocessable Content', `readProblem, under ${name}`)
      t.strictSame(lines, ['3.0', 'TEAPOT', '#/quantity', 'Unprocessable Content'], name)
    }

    const { responses } = spec.paths['/orders'].post
    const bodies = [
      '{',
      '{}',
      ...['teapot', 'samovar', 'kettle'].map((product) => `{"product":"${product}","quantity":9}`)
    ]
    for (const [body, type] of [...bodies.map((body) => [body, 'application/json']), ['', 'text/csv']]) {
      const response = await fetch(`${origin}/orders`, { method: 'POST', headers: { 'content-type': type }, body })
      const schema = schemaOf(responses[response.status] ?? responses.default)
      const document = await response.json()
      t.ok(fitsSpec(spec, schema, document), `${response.status} for ${body}`)
      t.notOk(fitsSpec(spec, schema, { ...document, type: '/other' }))
    }
  })
}
