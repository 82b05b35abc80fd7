import t from 'tap'
import { buildApp } from '../../examples/orders/app'
import { problemOf } from '../support/app'
import { fits, schemaOf } from '../support/openapi'

t.test('the example', async (t) => {
  const app = await buildApp()
  t.teardown(() => app.close())
  const spec = (await app.inject('/docs/json')).json()
  t.strictSame(Object.keys(spec.paths), ['/orders/{id}', '/orders', '/report'], 'the type pages are hidden')

  t.test('every failing route answers as its spec says', async (t) => {
    const order = (product, quantity) => ({ method: 'POST', url: '/orders', payload: { product, quantity } })
    const calls = [
      ['/orders/{id}', 404, { url: '/orders/42' }],
      ['/orders/{id}', 400, { url: '/orders/x' }],
      ['/orders', 400, order('teapot', 0)],
      ['/orders', 400, { ...order(), payload: '{', headers: { 'content-type': 'application/json' } }],
      ['/orders', 409, order('teapot', 9)],
      ['/orders', 409, order('samovar', 1)],
      ['/orders', 422, order('kettle', 1)],
      ['/report', 500, { url: '/report' }]
    ]
    for (const [path, status, request] of calls) {
      const response = await app.inject(request)
      const { responses } = spec.paths[path][request.method?.toLowerCase() ?? 'get']
      t.equal(response.statusCode, status)
      t.ok(fits(spec, schemaOf(responses[status === 500 ? 'default' : status]), problemOf(response)), response.body)
      t.notMatch(response.body, /purchasePrice|password/)
    }
    t.equal((await app.inject(order('teapot', 1))).statusCode, 201)
  })
})
