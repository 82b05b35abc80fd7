import t from 'tap'
import { bareApp, errorWith, SECRET } from '../support/app'
import { blockOf, moduleOf } from '../support/docs'
import { load } from '../support/run-docs'

t.test("the redaction recipe hides every error's message, and no other", async (t) => {
  const { run } = await load(t, moduleOf(`${blockOf('docs/logging.md', 'Redaction')}return logger`, []))
  const lines = []
  const { app } = bareApp(t, { logger: { ...await run({}), stream: { write: (line) => lines.push(line) } } })
  await app.register(require('fastify-problem-json'))
  const cause = new AggregateError([new Error(SECRET)], SECRET)
  const errors = [
    errorWith({ cause }),
    errorWith({ cause, statusCode: 404, expose: false }),
    Object.freeze(errorWith({ cause }))
  ]
  app.get('/:index', ({ params }) => errors[params.index])
  for (const index of errors.keys()) await app.inject(`/${index}`)
  t.equal(lines.filter((line) => line.includes('"causes"')).length, 3)
  app.log.error(new Error(SECRET))
  t.notMatch(lines.join(''), SECRET)
  const messages = new Set(lines.map((line) => JSON.parse(line).msg))
  t.strictSame([...messages], ['incoming request', 'An error occurred', 'request completed'])
})

t.test('logLevelOf lowers or drops a line, as the page says', async (t) => {
  const { app, logs } = bareApp(t)
  await (await load(t, moduleOf(blockOf('docs/logging.md', 'Log levels'), ['app']))).run({ app })
  app.get('/', (_request, reply) => reply.serviceUnavailable('Later', { code: 'MAINTENANCE' }))
  for (const url of ['/', '/unknown']) await app.inject(url)
  t.strictSame(logs.filter(({ problem }) => problem).map(({ level }) => level), [30])
})
