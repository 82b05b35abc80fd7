import { Type } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import localize from 'ajv-i18n'
import t from 'tap'
import { z } from 'zod'
import { httpErrors, validationError } from '../../lib'
import { build, exactly, problemOf, SECRET, thrower } from '../support/app'
import { linesOf } from '../support/validating'
import { validators } from '../support/validators'

const body = { age: SECRET }
const jsonSchema = Type.Object({ age: Type.Number() })
const EXPECTED = ['#/age type: must be a number']

t.test('validation.messages, under any validator', async (t) => {
  const seen = []
  const minLength = (params) => {
    seen.push(params)
    return `braucht ${params.limit} Zeichen`
  }
  const messages = {
    de: { required: ({ missingProperty }) => `${missingProperty} fehlt`, minLength },
    fr: { maximum: 'trop grand' },
    en: { required: 'is needed' }
  }
  for (const [name, { Type: T, compiler }] of Object.entries(await validators())) {
    const options = { validation: { messages }, messages: { de: { 400: { title: 'Ungültig' } } } }
    const { app } = await build(t, options, { ajv: { customOptions: { allErrors: true, verbose: true } } })
    const schema =
      T?.Object({ a: T.String(), b: T.String({ minLength: 30 }) }) ??
      z.object({ a: z.string(), b: z.string().min(30) })
    app.post('/', { schema: { body: schema }, validatorCompiler: compiler }, () => 'fine')
    const send = async (language) => {
      const headers = { 'accept-language': language }
      const response = await app.inject({ method: 'POST', url: '/', payload: { b: SECRET }, headers })
      const { title, detail, errors } = problemOf(response)
      return [response.headers['content-language'], title, detail, errors[1].detail]
    }
    t.strictSame(await send('fr, de-CH;q=0.9'), ['de', 'Ungültig', 'body/a a fehlt (+1)', 'braucht 30 Zeichen'], name)
    t.match(await send('it'), exactly(['en', 'Bad Request', 'body/a is needed (and 1 more)', /at least 30/]), name)
    t.strictSame(seen.splice(0), [{ limit: 30 }], name)
  }
})

t.test('a message for the field wins over one for its keyword, and a broken one changes nothing', async (t) => {
  const de = { taken: 'ist vergeben', required: 'fehlt', type: () => { throw new Error(SECRET) } }
  const { answer, warnings } = await thrower(t, { validation: { messages: { de } } })
  const german = { headers: { 'accept-language': 'de' } }
  const own = [{ message: 'is taken', code: 'taken' }, { message: 'Your name, please', code: 'required' }]
  t.strictSame(linesOf(await answer(validationError(own), german)), [
    '# required: Your name, please',
    '# taken: ist vergeben'
  ])
  t.strictSame(linesOf(await answer(validationError(Value.Errors(jsonSchema, body)), german)), EXPECTED)
  t.hasStrict(warnings(), [{ msg: 'The validation.messages callback failed' }])
  t.equal((await answer(httpErrors.gone(), german)).title, 'Gone')
})

t.test('a mapper may translate Ajv\'s errors in place, with ajv-i18n', async (t) => {
  function translate (error, request) {
    if (!request.headers['accept-language'].startsWith('de')) return
    localize.de(error.validation)
    error.message = 'Die Anfrage ist ungültig.'
  }
  const { app } = await build(t, { mappers: [translate], messages: { de: { 400: { title: 'Ungültige Anfrage' } } } })
  app.get('/', { schema: { querystring: { type: 'object', required: ['name'] } } }, () => 'fine')
  const answer = async (language) => problemOf(await app.inject({ url: '/', headers: { 'accept-language': language } }))
  t.match(await answer('de-CH'), exactly({
    title: 'Ungültige Anfrage',
    detail: 'Die Anfrage ist ungültig.',
    errors: [{ pointer: '#/name', detail: /^muss .*name/ }]
  }))
  t.has(await answer('en'), { title: 'Bad Request', errors: [{ detail: 'is required' }] })
})

t.test('a problem of which nothing was translated says that it is English', async (t) => {
  const { respond } = await thrower(t, { validation: { messages: { de: { taken: () => undefined } } } })
  const issues = ['a', 'b'].map((path) => ({ path, message: 'is taken', code: 'taken' }))
  const response = await respond(validationError(issues), { headers: { 'accept-language': 'de' } })
  t.equal(response.headers['content-language'], 'en')
  t.equal(problemOf(response).detail, 'body/a is taken (and 1 more)')
})
