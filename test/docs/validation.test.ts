import t from 'tap'
import { problemOf } from '../support/app'
import { appFrom } from '../support/run-docs'
import { linesOf, validating } from '../support/validating'

t.test('translated validation messages', async (t) => {
  const app = await appFrom(t, 'docs/validation.md', 'Translated messages')
  app.get('/', { schema: { querystring: { type: 'object', required: ['name'] } } }, () => 'fine')
  const document = problemOf(await app.inject({ url: '/', headers: { 'accept-language': 'de' } }))
  t.has(document, { title: 'Ungültige Anfrage', errors: [{ detail: 'fehlt' }] })
})

t.test('messages from ajv-i18n, under Zod', async (t) => {
  const app = await appFrom(t, 'docs/validation.md', 'With ajv-i18n')
  const { z } = require('zod')
  const querystring = z.object({ name: z.string().min(5), age: z.string(), key: z.string().regex(/a/) })
  const { validatorCompiler } = await import('fastify-type-provider-zod')
  app.get('/', { schema: { querystring }, validatorCompiler }, () => 'fine')
  const { errors } = problemOf(await app.inject({ url: '/?name=a&key=b', headers: { 'accept-language': 'de' } }))
  t.match(errors.map(({ detail }) => detail), [/^darf nicht kürzer als 5/, /^muss .* age /, /^muss .*"a"/])
})

t.test('a oneOf of closed objects names the field only without removeAdditional', async (t) => {
  const closed = (kind, members) =>
    ({ type: 'object', additionalProperties: false, properties: { kind: { const: kind }, ...members } })
  const card = { ...closed('card', { number: { type: 'string', minLength: 12 } }), required: ['number'] }
  for (const [removeAdditional, line] of [
    [true, '# oneOf: must match exactly one of the allowed forms'],
    [false, '#/number minLength: must have at least 12 characters']
  ]) {
    const server: any = { ajv: { customOptions: { removeAdditional } } }
    const post = await validating(t, { oneOf: [closed('bank', {}), card] }, { server })
    t.strictSame(linesOf(await post({ kind: 'card', number: '1' })), [line])
  }
})
