import t from 'tap'
import { bareApp, problemOf } from '../support/app'
import { blockOf, blocksOf, moduleOf } from '../support/docs'
import { appFrom, load } from '../support/run-docs'
import { get, listen } from '../support/wire'

t.test("the README's server gives the README's response", async (t) => {
  const source = blockOf('README.md', 'fastify-problem-json')
    .replace('port: 3000', "port: 0, host: '127.0.0.1'")
    .replace('logger: true', 'logger: false')
  const { app } = await load(t, `${source}\nexport { app }`)
  t.teardown(() => app.close())
  const { statusCode, statusMessage, headers, body } = await get(app.listeningOrigin, '/orders/42')
  t.equal(
    `HTTP/1.1 ${statusCode} ${statusMessage}\ncontent-type: ${headers['content-type']}\n\n${body}\n`,
    blockOf('README.md', 'fastify-problem-json', 'http')
  )
})

t.test("the README's defined type", async (t) => {
  const app = await appFrom(t, 'README.md', 'Define an error once', {
    before: (app) => app.register(require('fastify-problem-json'), { checkRoutes: 'fail' })
  })
  t.has(problemOf(await app.inject({ method: 'POST', url: '/orders' })), {
    status: 409,
    detail: 'Only 3 left.',
    available: 3
  })
})

t.test("the README's client", async (t) => {
  const [server, client] = blocksOf('README.md', 'Define an error once')
  const code = `await app.register(problemJson)\n${server}\nconst url = await listen(app) + '/orders'\n${client}`
  const logged = []
  const { run } = await load(t, moduleOf(code, ['app', 'listen', 'console']))
  await run({ ...bareApp(t), listen, console: { log: (value) => logged.push(value) } })
  t.strictSame(logged, [3])
})
