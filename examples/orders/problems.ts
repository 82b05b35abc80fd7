import { Type } from '@sinclair/typebox'
import { defineProblem } from 'fastify-problem-json'

export const OutOfStock = defineProblem({
  type: '/problems/out-of-stock',
  title: 'There is not enough stock.',
  status: 409,
  description: 'Order fewer, or try again after the next delivery.',
  extensions: Type.Object({
    product: Type.String({ description: 'The product that ran out.' }),
    available: Type.Integer({ description: 'How many can be ordered now.' })
  }),
  detail: ({ product, available }) => `Only ${available} of ${product} left.`,
  examples: [{ product: 'teapot', available: 3 }]
})

export const ProductRetired = defineProblem({
  type: '/problems/product-retired',
  title: 'The product is no longer sold.',
  status: 409,
  description: 'Order its successor instead.',
  extensions: Type.Object({ successor: Type.String({ description: 'The product that replaces it.' }) }),
  examples: [{ successor: 'teapot' }]
})
