import t from 'tap'
import problemJson from '../../lib'
import { bareApp } from '../support/app'

async function warningsOf (t, setUp) {
  const { app, warnings } = bareApp(t)
  await setUp(app)
  await app.ready()
  return warnings().map(({ msg }) => msg)
}

t.test('without a logger the warning is a process warning', async (t) => {
  const warnings = t.capture(process, 'emitWarning', () => {})
  for (const [logger, count] of [[false, 1], [{ level: 'silent' }, 0], [{ level: 'error' }, 0]]) {
    await bareApp(t, { logger }).app.register(problemJson, { fromats: [] }).ready()
    const texts = warnings.args().flat()
    t.equal(texts.length, count)
    for (const text of texts) t.match(text, /^fastify-problem-json: the option fromats/)
  }
})

t.test('a key that is nearly an option gets a warning, and any other key none', async (t) => {
  const warningsFor = (options) => warningsOf(t, async (app) => { await app.register(problemJson, options) })
  for (const [key, meant] of Object.entries({
    hideForeignMessage: 'hideForeignMessages',
    hideforeignmessages: 'hideForeignMessages',
    rewriteRepliess: 'rewriteReplies',
    chellenge: 'challenge',
    fromats: 'formats'
  })) {
    const expected = `fastify-problem-json: the option ${key} is unknown and ignored. Did you mean ${meant}?`
    t.strictSame(await warningsFor({ [key]: true }), [expected])
  }
  t.match(await warningsFor({ validation: { maxError: 1 }, documentation: { Exact: true } }), [
    /validation\.maxError is .* maxErrors/, /documentation\.Exact is .* exact/
  ])
  t.strictSame(await warningsFor({ logLevel: 'warn', prefix: '/api', hideForeignMessag: 1, form: 1, db: 1 }), [])
  t.strictSame(await warningsFor({ format: 'pretty', formats: ['json'] }), [], 'beside the option itself')
})
