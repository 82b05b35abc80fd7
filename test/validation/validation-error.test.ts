import { Type } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import { Ajv } from 'ajv'
import localize from 'ajv-i18n'
import Joi from 'joi'
import t from 'tap'
import * as v from 'valibot'
import * as yup from 'yup'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { httpErrors, validationError } from '../../lib'
import { build, errorWith, exactly, problemOf, SECRET, thrower } from '../support/app'
import { entry, linesOf, validating } from '../support/validating'
import { validators } from '../support/validators'

const body = { age: SECRET }
const jsonSchema = Type.Object({ age: Type.Number() })
const EXPECTED = ['#/age type: must be number']

async function errorsOfLibraries () {
  const [{ type }, typeBox1] = await Promise.all([import('arktype'), import('typebox/value')])
  const calls = [
    () => z.object({ age: z.number() }).parse(body),
    () => Joi.object({ age: Joi.number() }).validateAsync(body),
    () => yup.object({ age: yup.number() }).validate(body),
    () => v.parse(v.object({ age: v.number() }), body),
    () => type({ age: 'number' }).assert(body),
    () => new Ajv().compile({ ...jsonSchema, $async: true })(body),
    () => Value.Assert(jsonSchema, body),
    () => typeBox1.Assert(jsonSchema, body)
  ]
  return Promise.all(calls.map((call) => Promise.resolve().then(call).catch((error) => error)))
}

t.test("validationError takes a validator's error or issues", async (t) => {
  const { answer } = await thrower(t)
  const { type } = await import('arktype')
  const issueLists = [
    z.object({ age: z.number() }).safeParse(body).error.issues,
    v.safeParse(v.object({ age: v.number() }), body),
    type({ age: 'number' })(body),
    Value.Errors(jsonSchema, body)
  ]
  for (const source of [...await errorsOfLibraries(), ...issueLists]) {
    t.strictSame(linesOf(await answer(validationError(source))), EXPECTED)
  }
})

t.test('without the schema, a union is one entry', async (t) => {
  const { answer } = await thrower(t)
  const schema = Type.Object({
    a: Type.Union([Type.Literal(1), Type.Null()]),
    b: Type.Union([Type.Object({ c: Type.Number() }), Type.Null()]),
    c: Type.Array(Type.Any(), { contains: Type.Null() })
  })
  const value = { a: 2, b: { c: 'x' }, c: [1] }
  const validate = new Ajv({ allErrors: true }).compile(schema)
  validate(value)
  t.strictSame(linesOf(await answer(validationError(validate.errors))), [
    '#/a anyOf: must be one of 1, null',
    '#/b anyOf: must match one of the allowed forms',
    '#/c contains: must contain at least 1 valid item(s)'
  ])
  const validateTypes = new Ajv().compile({ anyOf: [{ type: 'string' }, { type: 'null' }] })
  validateTypes({})
  t.strictSame(linesOf(await answer(validationError(validateTypes.errors))), ['# anyOf: must be string or null'])
  const tagged = {
    type: 'object',
    required: ['kind'],
    discriminator: { propertyName: 'kind' },
    oneOf: [{ properties: { kind: { const: 'a' } } }]
  }
  const validateTag = new Ajv({ discriminator: true }).compile(tagged)
  validateTag({ kind: SECRET })
  t.strictSame(linesOf(await answer(validationError(validateTag.errors))), [
    '#/kind discriminator: must name one of the allowed forms'
  ])
  t.equal(
    linesOf(await answer(validationError(Value.Errors(schema, value))))[1],
    '#/b anyOf: must match one of the allowed forms'
  )
})

t.test("the app's own issues, with the scope's options", async (t) => {
  const { answer } = await thrower(t, { validation: { status: 422, type: '/invalid', title: 'Invalid', maxErrors: 3 } })
  const issues = [
    { path: 'items.0.name', message: 'is taken by "ann"', code: 'taken' },
    { path: ['a.b', 1], message: 'Invalid input', code: 'too_small' },
    { message: 'is odd' },
    { path: '/a', message: 'is not shown' }
  ]
  t.hasStrict(await answer(validationError(issues)), {
    type: '/invalid',
    status: 422,
    detail: 'body/items/0/name is taken by "ann" (and 3 more)',
    code: 'FST_ERR_VALIDATION',
    errors: [
      entry('#/items/0/name', 'taken', 'is taken by "ann"'),
      entry('#/a.b/1', 'too_small', 'Invalid input'),
      entry('#', 'invalid', 'is odd')
    ],
    omittedErrors: 1
  })
  t.equal((await answer(validationError(issues.slice(3)))).errors[0].pointer, '#/a')
  for (const part of ['query', 'path', 'header']) {
    t.equal((await answer(validationError(issues, { in: part }))).errors[0].in, part)
  }
})

t.test("Zod's own word tells a missing key, since the value need not be the body", async (t) => {
  const { answer } = await thrower(t)
  for (const zod of [z, z3]) {
    const schema = zod.object({ a: zod.string(), b: zod.string(), c: zod.string().max(1), d: zod.enum(['x', 'y']) })
    const { error } = schema.safeParse({ b: 1, c: SECRET, d: SECRET })
    t.strictSame(
      (await answer(validationError(error))).errors.map(({ code }) => code),
      ['required', 'type', 'maxLength', 'enum']
    )
  }
})

t.test('misuse gets a clear error', async (t) => {
  for (const source of [undefined, 'text', [], [null], [{ path: 'a' }], [{ message: 'x', path: 1 }], new Error()]) {
    t.throws(() => validationError(source), /source must be a validator's error/)
  }
  t.throws(() => validationError([{ message: 'x' }], { in: 'querystring' }), /options.in must be 'body'/)
  t.throws(() => validationError([{ message: 'x' }], 'query'), /options must be an object/)
})

t.test("validation.thrown treats a validator's error in a handler as a bad body", async (t) => {
  const off = await thrower(t)
  const on = await thrower(t, { validation: { thrown: true }, checkRoutes: 'fail' })
  for (const error of await errorsOfLibraries()) {
    t.equal((await off.answer(error)).status, 500)
    t.strictSame(linesOf(await on.answer(error)), EXPECTED)
  }
  const [zodError] = await errorsOfLibraries()
  for (const error of [new Error(SECRET), null, Object.assign(zodError, { statusCode: 500 })]) {
    t.equal((await on.answer(error)).status, 500)
  }

  const { app } = await build(t, { validation: { thrown: true } })
  const serializerCompiler = ({ schema }) => (data) => JSON.stringify(schema.parse(data))
  app.get('/', { schema: { response: { 200: z.number() } }, serializerCompiler }, () => body)
  t.equal(problemOf(await app.inject('/')).status, 500, 'a response that fails its schema is still a crash')
})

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
    t.match(await send('it'), exactly(['en', 'Bad Request', 'body/a is needed (and 1 more)', /fewer than 30/]), name)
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

t.test('HTML shows the entries as a table', async (t) => {
  const { respond } = await thrower(t, { formats: ['html'] })
  const rowsOf = async (error) => (await respond(error)).body.match(/(?<=<tr><td>).*(?=<\/td><\/tr>)/g)
  const issues = [{ path: ['<a b>', 0], message: '<i>' }, { message: 'is odd' }]
  t.strictSame(await rowsOf(validationError(issues)), [
    '<code>&lt;a b&gt;.0</code></td><td>&lt;i&gt;', '<code>body</code></td><td>is odd'
  ])
  t.match((await rowsOf(validationError(issues, { in: 'query' })))[0], '.0 (query)')
  t.match((await respond(httpErrors.gone('x', { extensions: { errors: [{ own: 1 }] } }))).body, '&quot;own&quot;: 1')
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

t.test("a validator's issues and the app's own, in one list", async (t) => {
  const { answer } = await thrower(t)
  const taken = { path: 'email', message: 'is taken' }
  const validate = new Ajv().compile(jsonSchema)
  validate(body)
  const lists = [
    z.object({ age: z.number() }).safeParse(body).error.issues,
    validate.errors,
    [...Value.Errors(jsonSchema, body)],
    v.safeParse(v.object({ age: v.number() }), body).issues,
    Joi.object({ age: Joi.number() }).validate(body).error.details
  ]
  for (const issues of [...lists, lists.flat()]) {
    for (const joined of [[...issues, taken], [taken, ...issues]]) {
      const document = await answer(validationError(joined))
      t.strictSame(linesOf(document), [...EXPECTED, '#/email invalid: is taken'])
      t.equal(document.omittedErrors, undefined)
    }
  }
})

t.test('request.validationError is answered as the route would have been', async (t) => {
  const { app } = await build(t, { requestId: false, instance: false })
  const schema = { querystring: Type.Object({ nick: Type.Union([Type.String({ maxLength: 3 }), Type.Null()]) }) }
  app.get('/route', { schema }, () => 'never')
  app.get('/attached', { schema, attachValidation: true }, (request) => validationError(request.validationError))
  const expected = problemOf(await app.inject('/route?nick=longer'))
  t.has(expected.errors, [{ in: 'query', pointer: '#/nick', code: 'maxLength' }])
  t.strictSame(problemOf(await app.inject('/attached?nick=longer')), expected)
})

t.test('an issue that cannot be read costs only itself', async (t) => {
  const [readable] = z.object({ age: z.number() }).safeParse(body).error.issues
  for (const [broken, pointer] of [
    [{ code: 'invalid_value', path: ['age'], message: 'Invalid option: x', origin: 1 }, '#'],
    [{ code: 'invalid_union', path: ['role'], message: 'Invalid input', origin: 1 }, '#/role'],
    [null, '#']
  ]) {
    const { app, warnings } = await build(t)
    const validatorCompiler = () => () => ({ error: errorWith({ name: 'ZodError', issues: [broken, readable] }) })
    app.post('/', { schema: { body: {} }, validatorCompiler }, () => 'never')
    const { errors } = problemOf(await app.inject({ method: 'POST', url: '/', payload: body }))
    t.strictSame(errors, [entry(pointer, 'invalid', 'is not valid'), entry('#/age', 'type', 'must be number')])
    t.hasStrict(warnings()[0], { msg: 'An issue of a validator could not be read' })
  }
})

t.test("validation.params sends each keyword's parameters, and no value", async (t) => {
  const options = { validation: { params: true } }
  for (const [name, { Type: T, compiler }] of Object.entries(await validators())) {
    const schema = T?.Object({ a: T.String(), b: T.String({ minLength: 30 }) }) ??
      z.object({ a: z.string(), b: z.string().min(30) })
    const { errors } = await (await validating(t, schema, { compiler, options }))({ b: SECRET })
    t.strictSame(errors.map(({ params }) => params), [{ missingProperty: 'a' }, { limit: 30 }], name)
  }

  const { answer, respond } = await thrower(t, { ...options, formats: ['json', 'html'] })
  const tooSmall = validationError(z.bigint().min(5n).safeParse(1n).error)
  t.strictSame((await answer(tooSmall)).errors[0].params, { limit: '5', comparison: '>=' })
  t.match((await respond(tooSmall, { headers: { accept: 'text/html' } })).body, '<table class="errors">')
  t.strictSame((await answer(validationError([{ message: 'is odd' }]))).errors, [entry('#', 'invalid', 'is odd')])
})

t.test('params keep a document under 32 KiB', async (t) => {
  const values = Array.from({ length: 1000 }, (_, index) => `€${index}`)
  const options = { validation: { params: true, messages: { en: { enum: '€'.repeat(999) } } } }
  const document = await (await validating(t, { items: { enum: values } }, { options }))(Array(30).fill(0))
  t.ok(Buffer.byteLength(JSON.stringify(document)) < 26 * 1024)
  t.strictSame(document.errors.map(({ params }) => params).filter(Boolean), [{ allowedValues: values }])
})

t.test('a list that cannot be read at all is one entry', async (t) => {
  const unreadable = { get keyword () { throw new Error(SECRET) } }
  const { answer, warnings } = await thrower(t)
  const document = await answer({ validationContext: 'body', validation: [unreadable] })
  t.strictSame(document.errors, [entry('#', 'invalid', 'is not valid')])
  t.hasStrict(warnings(), [{ msg: 'The issues of a validator could not be read' }])
})

t.test('a problem of which nothing was translated says that it is English', async (t) => {
  const { respond } = await thrower(t, { validation: { messages: { de: { taken: () => undefined } } } })
  const issues = ['a', 'b'].map((path) => ({ path, message: 'is taken', code: 'taken' }))
  const response = await respond(validationError(issues), { headers: { 'accept-language': 'de' } })
  t.equal(response.headers['content-language'], 'en')
  t.equal(problemOf(response).detail, 'body/a is taken (and 1 more)')
})
