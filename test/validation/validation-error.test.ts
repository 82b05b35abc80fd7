import { Type } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import { Ajv } from 'ajv'
import Joi from 'joi'
import t from 'tap'
import * as v from 'valibot'
import * as yup from 'yup'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { validationError } from '../../lib'
import { build, problemOf, SECRET, thrower } from '../support/app'
import { entry, linesOf } from '../support/validating'

const body = { age: SECRET }
const jsonSchema = Type.Object({ age: Type.Number() })
const EXPECTED = ['#/age type: must be a number']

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
    '#/c contains: must contain at least 1 matching item'
  ])
  const validateTypes = new Ajv().compile({ anyOf: [{ type: 'string' }, { type: 'null' }] })
  validateTypes({})
  t.strictSame(linesOf(await answer(validationError(validateTypes.errors))), ['# anyOf: must be a string or null'])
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

t.test("validation.code replaces Fastify's code, and not a validator's own", async (t) => {
  const { app } = await build(t, { validation: { code: 'INVALID' } })
  const schema = { querystring: { type: 'object', required: ['name'] } }
  const failWith = (members) => () => () => ({ error: Object.assign(new Error('Ours'), members) })
  app.get('/route', { schema }, () => 'never')
  app.get('/handler', () => validationError([{ message: 'is taken' }]))
  app.get('/custom', { schema, validatorCompiler: failWith({}) }, () => 'never')
  app.get('/own', { schema, validatorCompiler: failWith({ code: 'OWN' }) }, () => 'never')
  const codes = []
  for (const url of ['/route', '/handler', '/custom', '/own']) codes.push((await app.inject(url)).json().code)
  t.strictSame(codes, ['INVALID', 'INVALID', 'INVALID', 'OWN'])
  await t.rejects(build(t, { validation: { code: 400 } }), /validation\.code must be a string/)
})
