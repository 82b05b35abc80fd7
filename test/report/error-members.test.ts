import { once } from 'node:events'
import t from 'tap'
import { mapError } from '../../lib'
import { build, errorWith, lineOf, SECRET, thrower } from '../support/app'
import { connect, listen, until } from '../support/wire'

class PaymentDeclined extends Error {
  statusCode = 402
  metadata = { orderId: 42, card: SECRET }
}

t.test('an entry of causes is named after its class, unless the error has a name of its own', async (t) => {
  const { answer, logs } = await thrower(t)
  const causes = [errorWith({ name: 'Own' }), new (class extends Error {})(), { name: 'Error' }]
  await answer(new PaymentDeclined('Declined', { cause: new AggregateError(causes) }))
  const names = lineOf(logs).causes.map(({ name }) => name)
  t.strictSame(names, ['PaymentDeclined', 'AggregateError', 'Own', 'Error', 'Object'])
})

t.test('a crash that Pino cannot serialise is also named after its class', async (t) => {
  const { answer, logs } = await thrower(t)
  await answer(Object.freeze(new (class Broken extends Error {})('Frozen')))
  t.hasStrict(lineOf(logs), { level: 50, err: undefined, causes: [{ name: 'Broken', message: 'Frozen' }] })
})

t.test("by default, an error's members are not logged for a 4xx", async (t) => {
  const { answer, logs } = await thrower(t)
  await answer(new PaymentDeclined('Declined'))
  t.notOk(JSON.stringify(logs).includes(SECRET))
})

t.test('logErrorIf adds the thrown value as err, and changes nothing else', async (t) => {
  const mappers = [mapError('DUPLICATE', 409)]
  const usual = await thrower(t, { mappers })
  const { answer, logs } = await thrower(t, { mappers, logErrorIf: (error) => error instanceof PaymentDeclined })
  const error = new PaymentDeclined('Declined')
  t.strictSame(await answer(error), await usual.answer(error))
  const { err, time, ...rest } = lineOf(logs)
  const { time: usualTime, ...usualLine } = lineOf(usual.logs)
  t.strictSame(rest, usualLine)
  t.strictSame([rest.level, err.type, err.metadata, err.stack], [30, 'PaymentDeclined', error.metadata, error.stack])

  await answer(errorWith({ code: 'DUPLICATE', row: 1 }))
  t.equal(lineOf(logs).err, undefined)
})

t.test('if logErrorIf fails, or the error cannot be serialised, the line is still written', async (t) => {
  const fail = () => { throw new Error('Broken') }
  const unreadable = Object.defineProperty(new PaymentDeclined('Declined'), 'row', { enumerable: true, get: fail })
  for (const [logErrorIf, error, warnings] of [
    [fail, new PaymentDeclined('Declined'), 1],
    [() => 'yes', new PaymentDeclined('Declined'), 1],
    [async () => true, new PaymentDeclined('Declined'), 1],
    [() => true, Object.freeze(new PaymentDeclined('Declined')), 0],
    [() => true, unreadable, 0]
  ] as any) {
    const built = await thrower(t, { logErrorIf })
    t.equal((await built.answer(error)).status, 402)
    const { level, err, causes } = lineOf(built.logs)
    t.strictSame([level, err, causes[0].message, built.warnings().length], [30, undefined, 'Declined', warnings])
  }
})

t.test('logErrorIf is not called for a line that has err already, or that is not written', async (t) => {
  let calls = 0
  const logErrorIf = () => ++calls > 0
  await (await thrower(t, { logErrorIf })).answer(new Error('Crash'))
  await (await thrower(t, { logErrorIf }, { logger: false })).answer(new PaymentDeclined())
  t.equal(calls, 0)
  await t.rejects(build(t, { logErrorIf: true }), /options\.logErrorIf must be a function/)
})

t.test('logErrorIf also applies to the line for a client that went away', async (t) => {
  const { app, logs } = await build(t, { logErrorIf: () => true })
  app.get('/', async (_request, reply) => {
    socket.destroy()
    await once(reply.raw, 'close')
    throw errorWith({ name: 'AbortError', job: 7 })
  })
  const socket = connect(await listen(app))
  socket.write('GET / HTTP/1.1\r\nhost: x\r\n\r\n')
  await until(() => logs.some(({ causes }) => causes))
  t.has(logs.find(({ causes }) => causes), { level: 30, msg: 'The client went away', err: { job: 7 } })
})
