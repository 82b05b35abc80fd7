import t from 'tap'
import { errorWith, SECRET, thrower } from '../support/app'

class PaymentDeclined extends Error {
  statusCode = 402
  metadata = { orderId: 42, card: SECRET }
}

const lineOf = (logs) => logs.find(({ problem }) => problem)

t.test('an entry of causes is named after its class, unless the error has a name of its own', async (t) => {
  const { answer, logs } = await thrower(t)
  const causes = [errorWith({ name: 'Own' }), new (class extends Error {})(), { name: 'Error' }]
  await answer(new PaymentDeclined('Declined', { cause: new AggregateError(causes) }))
  const names = lineOf(logs).causes.map(({ name }) => name)
  t.strictSame(names, ['PaymentDeclined', 'AggregateError', 'Own', 'Error', 'Error'])
})

t.test("by default, an error's members are not logged for a 4xx", async (t) => {
  const { answer, logs } = await thrower(t)
  await answer(new PaymentDeclined('Declined'))
  t.notOk(JSON.stringify(logs).includes(SECRET))
})
