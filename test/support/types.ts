import { Type } from '@sinclair/typebox'
import { defineProblem } from '../../lib'

export const OutOfCredit = defineProblem({
  type: 'https://example.com/probs/out-of-credit',
  title: 'You do not have enough credit.',
  status: 403,
  description: 'Top up and try again.',
  extensions: Type.Object({
    balance: Type.Number({ description: 'What is left.' }),
    accounts: Type.Optional(Type.Array(Type.String()))
  }),
  detail: ({ balance }) => `Your balance is ${balance}.`
})

export const Suspended = defineProblem({
  type: '/problems/suspended',
  title: 'Suspended',
  status: 403,
  code: 'SUSPENDED',
  detail: 'Call us.'
})
