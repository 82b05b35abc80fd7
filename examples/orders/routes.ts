import { type Static, Type } from '@sinclair/typebox'
import type { FastifyInstance } from 'fastify'
import { assert, must } from 'fastify-problem-json'
import { OutOfStock, ProductRetired } from './problems'

const NewOrder = Type.Object({ product: Type.String({ minLength: 1 }), quantity: Type.Integer({ minimum: 1 }) })
const Order = Type.Object({ id: Type.Integer(), ...NewOrder.properties })
const OrderId = Type.Object({ id: Type.Integer() })

interface Product {
  product: string
  available: number
  purchasePrice: number
  successor?: string
}

export async function orderRoutes (app: FastifyInstance): Promise<void> {
  const products: Product[] = [
    { product: 'teapot', available: 3, purchasePrice: 7.5 },
    { product: 'samovar', available: 0, purchasePrice: 40, successor: 'teapot' }
  ]
  const orders: Array<Static<typeof Order>> = [{ id: 1, product: 'teapot', quantity: 2 }]

  app.get<{ Params: Static<typeof OrderId> }>('/orders/:id', {
    schema: { summary: 'Read an order', params: OrderId, response: { 200: Order } },
    config: { problems: [404] }
  }, async ({ params: { id } }) => must(orders.find((order) => order.id === id), 404, `No order ${id}`))

  app.post<{ Body: Static<typeof NewOrder> }>('/orders', {
    schema: { summary: 'Place an order', body: NewOrder, response: { 201: Order } },
    config: { problems: [OutOfStock, ProductRetired, 422] }
  }, async ({ body }, reply) => {
    const row = products.find(({ product }) => product === body.product)
    assert(row, 422, 'We have no such product')
    if (row.successor !== undefined) throw new ProductRetired({ successor: row.successor })
    // The whole row is safe to pass: `purchasePrice` is not declared, so it stays here.
    if (row.available < body.quantity) throw new OutOfStock(row)

    row.available -= body.quantity
    const order = { id: orders.length + 1, product: body.product, quantity: body.quantity }
    orders.push(order)
    return reply.code(201).send(order)
  })

  app.get('/report', { schema: { summary: 'Crash, to show what the client and the log each get' } }, async () => {
    throw new Error('password authentication failed for user "reports"')
  })
}
