import Joi from 'joi'
import t from 'tap'
import * as v from 'valibot'
import * as yup from 'yup'
import { de } from 'yup-locales'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { build, problemOf, SECRET } from '../support/app'
import { standardCompiler } from '../support/other-validators'
import { validating } from '../support/validating'
import { validators } from '../support/validators'

// `problemOf` fails for any response that contains SECRET.
const KEYS = [SECRET, 'sk_B'] as const
const options = { validation: { params: true } }

t.test('no validator names an allowed value of a credential', async (t) => {
  const { Zod, ...others } = await validators()
  const { type }: any = await import('arktype')
  const typeBoxSchemas = (T) => [
    T.Literal(SECRET),
    T.Union(KEYS.map((key) => T.Literal(key))),
    T.Union([T.Literal(SECRET), T.Null()]),
    T.Union([T.Literal(SECRET), T.Integer()]),
    T.Array(T.Literal(SECRET))
  ].map((apiKey) => T.Object({ apiKey }))
  const zodSchemas = (zod) => [
    zod.literal(SECRET), zod.enum(KEYS), zod.enum(KEYS).nullable(), zod.union([zod.literal(SECRET), zod.number()])
  ].map((apiKey) => zod.object({ apiKey }))
  const setups: any[] = [
    ...Object.values<any>(others).map(({ Type, compiler }) => [typeBoxSchemas(Type), compiler]),
    [[{ type: 'object', properties: { apiKey: { enum: KEYS } } }]],
    [zodSchemas(z), Zod.compiler],
    [zodSchemas(z3), standardCompiler],
    [[Joi.object({ apiKey: Joi.valid(...KEYS) })], ({ schema }) => (data) => schema.validate(data)],
    [[yup.object({ apiKey: yup.mixed().oneOf(KEYS) })], ({ schema }) => (data) => schema.validate(data)],
    [[v.picklist(KEYS), v.pipe(v.any(), v.values(KEYS))].map((apiKey) => v.object({ apiKey })), standardCompiler],
    [[type({ apiKey: `'${SECRET}' | 'sk_B' | null` }), type({ apiKey: `'${SECRET}' | number` })], standardCompiler]
  ]
  for (const [schemas, compiler] of setups) {
    for (const schema of schemas) {
      const post = await validating(t, schema, { compiler, options })
      for (const apiKey of ['wrong', true, ['wrong']]) {
        t.match((await post({ apiKey })).errors, [{ pointer: /^#\/apiKey/ }])
      }
    }
  }
})

t.test("a credential is recognised by its name, and any header's values are private", async (t) => {
  const post = await validating(t, { type: 'object', additionalProperties: { enum: ['a', 'b'] } })
  const namesValues = async (name) => (await post({ [name]: 'x' })).errors[0].detail === 'must be one of "a", "b"'
  const credentials = 'key apiKey api_key APIKey X-API-KEY keys webhookKey token accessToken secret password pin'
  for (const name of credentials.split(' ')) {
    t.equal(await namesValues(name), false, name)
  }
  for (const name of 'sortKey sort_key keyword monkey tokenType spin 0'.split(' ')) {
    t.equal(await namesValues(name), true, name)
  }

  const { app } = await build(t, options)
  app.get('/', { schema: { headers: { type: 'object', properties: { 'x-tenant': { enum: KEYS } } } } }, () => 'never')
  t.match(problemOf(await app.inject({ url: '/', headers: { 'x-tenant': 'x' } })).errors, [{ code: 'enum' }])
})

t.test("a locale's message does not name them either", async (t) => {
  const { mixed: { oneOf } } = yup.defaultLocale
  z.config(z.locales.de())
  yup.setLocale({ mixed: { oneOf: de.mixed.oneOf } })
  t.teardown(() => {
    z.config(z.locales.en())
    yup.setLocale({ mixed: { oneOf } })
  })
  for (const [schema, compiler] of [
    [z.object({ token: z.enum(KEYS), size: z.enum(['s', 'l']) }), standardCompiler],
    [
      yup.object({ token: yup.string().oneOf(KEYS), size: yup.string().oneOf(['s', 'l']) }),
      ({ schema }) => (data) => schema.validate(data)
    ]
  ] as any) {
    const post = await validating(t, schema, { compiler })
    t.equal((await post({ token: 'x', size: 's' })).errors[0].code, 'enum')
    t.match((await post({ token: 'sk_B', size: 'x' })).errors[0].detail, /Ungültige Option|Werte/)
  }
})

t.test('a translation that lacks its parameter falls back to English, without a warning', async (t) => {
  const body = { type: 'object', additionalProperties: { enum: ['a', 'b'] } }
  const details = []
  for (const translate of [
    ({ allowedValues }) => `nur ${allowedValues}`,
    ({ allowedValues }) => `nur ${allowedValues.join()}`,
    () => 'falsch'
  ]) {
    const { app, warnings } = await build(t, { validation: { messages: { de: { enum: translate } } } })
    app.post('/', { schema: { body } }, () => 'never')
    for (const payload of [{ size: 'x' }, { token: 'x' }]) {
      const headers = { 'accept-language': 'de' }
      details.push(problemOf(await app.inject({ method: 'POST', url: '/', headers, payload })).errors[0].detail)
    }
    t.strictSame(warnings(), [])
  }
  const english = 'must be one of the allowed values'
  t.strictSame(details, ['nur a,b', english, 'nur a,b', english, 'falsch', 'falsch'])
})

t.test('a message may contain the word "undefined", unless a parameter that it reads is missing', async (t) => {
  const en = {
    required: ({ missingProperty }) => `${missingProperty} must not be undefined`,
    enum: ({ allowedValues }) => `only ${allowedValues}`,
    type: ({ limit }) => `at most ${limit}`
  }
  const { app } = await build(t, { validation: { messages: { en } } })
  const properties = { state: { enum: ['defined', 'undefined'] }, size: { type: 'integer' } }
  app.post('/', { schema: { body: { type: 'object', required: ['state'], properties } } }, () => 'never')
  const details = []
  for (const payload of [{}, { state: 'x' }, { state: 'defined', size: 'x' }]) {
    details.push(problemOf(await app.inject({ method: 'POST', url: '/', payload })).errors[0].detail)
  }
  t.strictSame(details, ['state must not be undefined', 'only defined,undefined', 'must be a whole number'])
})
