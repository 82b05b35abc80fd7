import t from 'tap'
import { build } from '../support/app'

t.test('a wrong option fails registration by name', async (t) => {
  const wrong = {
    debug: ['yes'],
    hideForeignMessages: [1],
    logLevelOf: ['warn'],
    validation: [
      true,
      { status: 500 },
      { maxErrors: 0 },
      { type: 'a b' },
      { title: 1 },
      { thrown: 1 },
      { messages: { de: { a: 1 } } }
    ],
    mappers: [() => {}, [1]],
    extend: [{}],
    onProblem: [1],
    instance: ['/x'],
    requestId: [null],
    traceId: [1],
    challenge: ['', 'a\r\nb'],
    notFound: [0],
    methodNotAllowed: [1],
    rewriteReplies: [1],
    formats: [[], ['yaml'], 'json'],
    messages: [
      [],
      { de_DE: {} },
      { de: 1 },
      { de: { 200: {} } },
      { de: { 'a b': {} } },
      { de: { 404: 'x' } },
      { de: { 404: { detail: 1 } } }
    ],
    typePages: [{ types: [] }, { prefix: 'p', types: [] }, { prefix: '/p', types: [404] }],
    checkRoutes: [true]
  }
  for (const [name, values] of Object.entries(wrong)) {
    for (const value of values) await t.rejects(build(t, { [name]: value }), new RegExp(`options\\.${name}.* must be`))
  }
  await t.rejects(build(t, { methodNotAllowed: true, notFound: false }), /options.methodNotAllowed must be false while/)
  await t.resolves(build(t, { prefix: '/api', database: {}, debug: undefined }), 'unknown keys are ignored')
})
