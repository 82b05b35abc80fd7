import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import Fastify from 'fastify'
import t from 'tap'
import { httpErrors } from '../../lib'
import { build, errorWith, SECRET } from '../support/app'

async function stderrFor (t, error, { options = {}, server = {}, route = {} } = {}) {
  const { app } = await build(t, options, { logger: false, ...server })
  app.get('/orders/:id', route, () => { throw error })
  const { writeSync } = fs
  let text = ''
  fs.writeSync = ((descriptor, chunk) => { text += descriptor === 2 ? chunk : '' }) as any
  try {
    await app.inject(`/orders/${SECRET}?token=${SECRET}`)
  } finally {
    fs.writeSync = writeSync
  }
  return text
}

t.test('without a logger, a crash and its causes are written to stderr', async (t) => {
  const cause = errorWith({ password: SECRET, cause: { password: SECRET } }, 'Inner')
  const text = await stderrFor(t, new TypeError('Outer', { cause }))
  t.strictSame(text.split('\n').filter((line) => !line.startsWith('    at ')), [
    'Request req-1 failed with 500: GET /orders/:id',
    'TypeError: Outer', 'Caused by: Error: Inner', 'Caused by: Object', ''
  ])
  t.match(text, /Outer\n {4}at .*stderr\.test/)
  t.notMatch(text, SECRET)
})

t.test("a client's text in a message is cut, and cannot forge a line", async (t) => {
  const [, line] = (await stderrFor(t, new Error(`a\n    at b\u001b[2J${'x'.repeat(100_000)}`))).split('\n')
  t.match(line, /^Error: a\\u000a {4}at b\\u001b\[2Jx{1900,2000}…$/)
})

t.test('nothing is written if the app has chosen another way, or for another status', async (t) => {
  const { LogController } = Fastify as any
  const logController = LogController && Object.assign(new LogController(), { defaultErrorLog () {} })
  for (const setUp of [
    { options: { onProblem () {} } },
    { options: { logLevelOf: () => false } },
    { server: { logger: { level: 'silent' } } },
    { route: { logLevel: 'silent' } },
    ...logController ? [{ server: { logController } }] : []
  ]) t.equal(await stderrFor(t, new Error('Crash'), setUp), '')
  for (const status of [404, 503]) t.equal(await stderrFor(t, httpErrors.getHttpError(status)), '')
})

t.test('a closed stderr does not end the process', async (t) => {
  const script = `const app = require('fastify')().register(require('fastify-problem-json'))
    app.get('/', () => { throw new Error('Crash') })
    process.stdin.once('data', async () => {
      for (let count = 0; count < 3; count++) console.log((await app.inject('/')).statusCode)
      process.stdin.destroy()
    })`
  const child = spawn(process.execPath, ['-e', script])
  await once(child.stderr.destroy(), 'close')
  child.stdin.write('go')
  const [output, [code]] = await Promise.all([child.stdout.toArray(), once(child, 'exit')])
  t.strictSame([output.join(''), code], ['500\n500\n500\n', 0])
})

t.test('a write that throws does not cost the answer', async (t) => {
  const { app } = await build(t, {}, { logger: false })
  app.get('/', () => new Error('Crash'))
  const writes = t.capture(fs, 'writeSync', () => { throw new Error('EPIPE') })
  const { statusCode } = await app.inject('/')
  writes.restore()
  t.equal(statusCode, 500)
})
