import t from 'tap'
import { problemOf, SECRET } from '../support/app'
import { blockOf, blocksOf, moduleOf, typeScriptOf } from '../support/docs'
import { fits, schemaOf } from '../support/openapi'
import { compile, load } from '../support/run-docs'

const GUIDE = typeScriptOf('docs/guide.md').join('')

t.test("the guide compiles under both TypeBox providers, and so do the client's and the spec's blocks", async (t) => {
  const db = `declare const db: {
    findOrder: (id: number) => Promise<{ isPrivate: boolean } | undefined>
    addCustomer: (customer: { email: string }) => Promise<object>
    hasCustomer: (email: string) => Promise<boolean>
    findProduct: (name: string) => Promise<{ available: number, price: number }>
    addOrder: (order: { product: string, quantity: number }) => Promise<object>
  }\n`
  const files = {
    'typebox-6.mts': db + GUIDE,
    'typebox-5.mts': db + GUIDE.replace('@fastify/type-provider-typebox', 'type-provider-typebox-5'),
    'client.mts': `declare const url: string\n${blocksOf('docs/client.md', 'readProblem', 'ts').join('')}`,
    'openapi.mts': `declare const app: import('fastify').FastifyInstance
      ${blockOf('docs/openapi.md', 'Leaving out default', 'ts')}`
  }
  t.strictSame(compile(t, files, '--noUncheckedIndexedAccess'), { stdout: '', status: 0 })
})

t.test('the guide runs', async (t) => {
  const code = `${GUIDE.replace('logger: true', 'logger: false')}return app`
  const db = {
    findOrder: (id) => id === 1 ? { isPrivate: true } : undefined,
    hasCustomer: () => true,
    findProduct: () => ({ available: 3, price: SECRET })
  }
  const app = await (await load(t, moduleOf(code, ['db']))).run({ db })
  t.teardown(() => app.close())

  const spec = (await app.inject('/openapi.json')).json()
  for (const [method, path, id, status] of [
    ['get', '/orders', 1, 403], ['get', '/orders', 2, 404]
  ]) {
    const document = problemOf(await app.inject({ method, url: `${path}/${id}` }))
    t.equal(document.status, status)
    t.ok(fits(spec, schemaOf(spec.paths[`${path}/{id}`][method].responses[status]), document))
  }
})
