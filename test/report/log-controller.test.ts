import Fastify from 'fastify'
import t from 'tap'
import problemJson, { httpErrors, serverOptions } from '../../lib'
import { bareApp, build, problemOf, thrower } from '../support/app'
import { exchange, listen } from '../support/wire'

const { LogController } = Fastify
const options = { skip: LogController === undefined && 'needs a Fastify with LogController' }

const problemLines = (logs) => logs.filter(({ problem }) => problem)

t.test("a logController's disableRequestLogging works like the deprecated option", options, async (t) => {
  const isQuiet = ({ url }) => url === '/quiet'
  const cases = [
    [new LogController({ disableRequestLogging: true }), [500]],
    [new LogController({ disableRequestLogging: isQuiet }), [404, 500, 400]],
    [new (class extends LogController { isLogDisabled = isQuiet })(), [404, 500, 400]],
    [new LogController(), [404, 404, 500, 400]]
  ]
  for (const [logController, expected] of cases) {
    const { app, logs } = bareApp(t, { ...serverOptions, logController })
    app.register(async (api) => {
      api.register(problemJson).get('/crash', () => new Error('crash'))
    })
    for (const url of ['/quiet', '/loud', '/crash']) await app.inject(url)
    t.equal(problemOf(await exchange(await listen(app), 'garbage\r\n\r\n')).status, 400)
    t.strictSame(problemLines(logs).map(({ problem }) => problem.status), expected)
  }
})

t.test('a disableRequestLogging function that throws costs neither the answer nor the line', options, async (t) => {
  let isBroken = false
  const logController = new LogController({ disableRequestLogging: () => isBroken && JSON.parse('') })
  const { app, logs } = await build(t, { onProblem () { isBroken = false } }, { logController })
  app.get('/', () => {
    isBroken = true
    return httpErrors.gone()
  })
  t.equal(problemOf(await app.inject('/')).status, 410)
  t.equal(problemLines(logs).length, 1)
})

t.test('a defaultErrorLog that the plugin bypasses gets a warning at start-up', options, async (t) => {
  class Masking extends LogController { defaultErrorLog () {} }
  class Quiet extends LogController { incomingRequest () {} }
  const cases = [
    [new Masking(), {}, 1],
    [new (class extends Masking {})(), {}, 1],
    [Object.assign(new LogController(), { defaultErrorLog () {} }), {}, 1],
    [new Masking(), { logLevelOf: () => false }, 0],
    [new Quiet(), {}, 0],
    [undefined, {}, 0]
  ]
  for (const [logController, pluginOptions, expected] of cases) {
    const { warnings } = await build(t, pluginOptions, { logController })
    t.equal(warnings().filter(({ msg }) => msg.includes('defaultErrorLog')).length, expected)
  }
})

t.test("a 4xx is logged if Fastify's symbol for the controller is not found", options, async (t) => {
  const { getOwnPropertySymbols } = Object
  const isShown = ({ description }) => description !== 'fastify.logController'
  t.capture(Object, 'getOwnPropertySymbols', (object) => getOwnPropertySymbols(object).filter(isShown))
  const { answer, logs } = await thrower(t, {}, { logController: new LogController({ disableRequestLogging: true }) })
  await answer(httpErrors.gone())
  t.equal(problemLines(logs).length, 1)
})
