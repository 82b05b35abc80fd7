import { readFile } from 'node:fs/promises'
import { Type as TypeBox0 } from '@sinclair/typebox'
import ajvErrors from 'ajv-errors'
import t from 'tap'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { httpErrors, serverOptions, toProblem } from '../../lib'
import { build, errorWith, problemOf, SECRET } from '../support/app'
import { standardCompiler } from '../support/other-validators'
import { ALL_ERRORS, entry, validating } from '../support/validating'
import { validators } from '../support/validators'

const byPointer = (errors) => errors.toSorted((a, b) => a.pointer < b.pointer ? -1 : 1)

// The schema in TypeBox, the same in Zod, a body, and the errors that every validator must give.
const CASES = {
  'a missing key': [
    (T) => T.Object({ address: T.Object({ city: T.String(), zip: T.Literal('1') }) }),
    z.object({ address: z.object({ city: z.string(), zip: z.literal('1') }) }),
    { address: {} },
    [entry('#/address/city', 'required', 'is required'), entry('#/address/zip', 'required', 'is required')]
  ],
  'unexpected keys': [
    (T) => T.Object({}, { additionalProperties: false }),
    z.strictObject({}),
    { '': SECRET, 'a/b~c': SECRET, 'é %': SECRET },
    ['#/', '#/%C3%A9%20%25', '#/a~1b~0c'].map((pointer) => entry(pointer, 'additionalProperties', 'is not allowed'))
  ],
  'keys with a slash': [
    (T) => T.Object({ a: T.Object({}), 'a/b~c': T.Object({ n: T.Number(), 'x/y': T.Number() }), 'a~1$': T.Number() }),
    z.object({ a: z.object({}), 'a/b~c': z.object({ n: z.number(), 'x/y': z.number() }), 'a~1$': z.number() }),
    { a: {}, 'a/b~c': { n: SECRET }, 'a~1$': SECRET },
    [
      entry('#/a~01$', 'type', 'must be a number'),
      entry('#/a~1b~0c/n', 'type', 'must be a number'),
      entry('#/a~1b~0c/x~1y', 'required', 'is required')
    ]
  ],
  'the root': [(T) => T.Object({}), z.object({}), [], [entry('#', 'type', 'must be an object')]],
  'the empty key': [
    (T) => T.Object({ '': T.Number() }),
    z.object({ '': z.number() }),
    { '': SECRET },
    [entry('#/', 'type', 'must be a number')]
  ],
  'a union, in each item': [
    (T) => T.Array(T.Union([T.Object({ a: T.Object({ n: T.Number() }) }), T.Object({ b: T.Literal(1) })])),
    z.array(z.union([z.object({ a: z.object({ n: z.number() }) }), z.object({ b: z.literal(1) })])),
    [{ a: { n: SECRET }, b: 2 }, { b: 1 }, {}],
    ['#/0', '#/2'].map((pointer) => entry(pointer, 'anyOf', 'must match one of the allowed forms'))
  ],
  literals: [
    (T) => T.Object({ a: T.Literal('x'), b: T.Array(T.Union([T.Literal('red'), T.Literal(2), T.Null()])) }),
    z.object({ a: z.literal('x'), b: z.array(z.union([z.literal('red'), z.literal(2), z.null()])) }),
    { a: 'y', b: [3] },
    [entry('#/a', 'const', 'must be "x"'), entry('#/b/0', 'anyOf', 'must be one of "red", 2, null')]
  ],
  'more literals than TypeBox 1.x reports': [
    (T) => T.Record(T.String(), T.Tuple([T.Union([...'abcdefghij'].map((letter) => T.Literal(letter)))])),
    z.record(z.string(), z.tuple([z.union([...'abcdefghij'].map((letter) => z.literal(letter)))])),
    { row: [SECRET] },
    [entry('#/row/0', 'anyOf', `must be one of ${[...'abcdefghij'].map((letter) => `"${letter}"`).join(', ')}`)]
  ],
  numbers: [
    (T) =>
      T.Tuple([
        T.Number({ minimum: 1 }),
        T.Number({ maximum: -1 }),
        T.Number({ exclusiveMinimum: 0 }),
        T.Number({ exclusiveMaximum: 0 }),
        T.Number({ multipleOf: 2 }),
        T.Integer()
      ]),
    z.tuple([
      z.number().min(1),
      z.number().max(-1),
      z.number().gt(0),
      z.number().lt(0),
      z.number().multipleOf(2),
      z.int()
    ]),
    [0, 0, 0, 0, 1, 1.5],
    [
      entry('#/0', 'minimum', 'must be at least 1'),
      entry('#/1', 'maximum', 'must be at most -1'),
      entry('#/2', 'exclusiveMinimum', 'must be greater than 0'),
      entry('#/3', 'exclusiveMaximum', 'must be less than 0'),
      entry('#/4', 'multipleOf', 'must be a multiple of 2'),
      entry('#/5', 'type', 'must be a whole number')
    ]
  ],
  'strings and arrays': [
    (T) =>
      T.Tuple([
        T.String({ minLength: 30 }),
        T.String({ maxLength: 2 }),
        T.String({ pattern: '^a$' }),
        T.String({ format: 'email' }),
        T.Array(T.Null(), { minItems: 2 }),
        T.Array(T.Null(), { maxItems: 0 })
      ]),
    z.tuple([
      z.string().min(30),
      z.string().max(2),
      z.string().regex(/^a$/),
      z.email(),
      z.array(z.null()).min(2),
      z.array(z.null()).max(0)
    ]),
    [SECRET, SECRET, SECRET, SECRET, [], [null]],
    [
      entry('#/0', 'minLength', 'must have at least 30 characters'),
      entry('#/1', 'maxLength', 'must have at most 2 characters'),
      entry('#/2', 'pattern', 'must match the pattern "^a$"'),
      entry('#/3', 'format', 'must be a valid email address'),
      entry('#/4', 'minItems', 'must have at least 2 items'),
      entry('#/5', 'maxItems', 'must be empty')
    ]
  ],
  'sizes of objects, in an intersection': [
    (T) =>
      T.Intersect([
        T.Object({ a: T.Object({}, { minProperties: 1 }), b: T.Object({}, { maxProperties: 0 }) }),
        T.Object({ c: T.Union([T.Literal(1), T.Literal(2)]) })
      ]),
    undefined,
    { a: {}, b: { x: 1 }, c: 3 },
    [
      entry('#/a', 'minProperties', 'must have at least 1 property'),
      entry('#/b', 'maxProperties', 'must be empty'),
      entry('#/c', 'anyOf', 'must be one of 1, 2')
    ]
  ]
}

t.test('every validator gives the same errors', async (t) => {
  for (const [name, { Type, ...validator }] of Object.entries(await validators())) {
    for (const [title, [makeSchema, zodSchema, body, expected]] of Object.entries(CASES)) {
      const schema = Type === undefined ? zodSchema : makeSchema(Type)
      if (schema === undefined) continue
      const { errors, status } = await (await validating(t, schema, validator))(body)
      t.equal(status, 400, `${name}: ${title}`)
      t.strictSame(byPointer(errors), expected, `${name}: ${title}`)
    }
  }
})

t.test('the document, for each part of a request', async (t) => {
  const { app } = await build(t, { requestId: false }, serverOptions)
  const part = { type: 'object', properties: { n: { type: 'integer' } } }
  app.post('/:n', { schema: { params: part, querystring: part, headers: part, body: part } }, () => 'fine')
  const send = async (request) => problemOf(await app.inject({ method: 'POST', url: '/1', payload: {}, ...request }))

  t.strictSame(await send({ payload: { n: SECRET } }), {
    type: 'about:blank',
    title: 'Bad Request',
    status: 400,
    detail: 'body/n must be a whole number',
    instance: '/1',
    code: 'FST_ERR_VALIDATION',
    errors: [entry('#/n', 'type', 'must be a whole number')]
  })
  for (const [name, request] of Object.entries({
    path: { url: '/x' },
    query: { query: { n: SECRET } },
    header: { headers: { n: SECRET } }
  })) {
    t.has((await send(request)).errors, [{ in: name, pointer: '#/n' }])
  }
  t.has(await send({ payload: '{', headers: { 'content-type': 'application/json' } }), {
    status: 400,
    title: 'Bad Request'
  })
})

t.test('a constant in a header or query may be a key, so it is not named', async (t) => {
  const { app } = await build(t)
  const part = { type: 'object', properties: { key: { const: SECRET } } }
  app.get('/', { schema: { querystring: part, headers: part } }, () => 'fine')
  for (const request of [{ query: { key: 'x' } }, { headers: { key: 'x' } }]) {
    t.has(problemOf(await app.inject({ url: '/', ...request })).errors, [
      { code: 'const', detail: 'is not the expected value' }
    ])
  }
})

t.test('the validation option sets the status, the type and the most entries', async (t) => {
  const options = { validation: { status: 422, maxErrors: 2, type: '/invalid', title: 'Not valid' } }
  const document = await (await validating(t, { type: 'object', required: [...'abcde'] }, { options }))({})
  t.has(document, {
    status: 422,
    type: '/invalid',
    title: 'Not valid',
    detail: 'body/a is required (and 4 more)',
    omittedErrors: 3
  })
  t.equal(document.errors.length, 2)
})

const errorsOf = async (t, schema, body, validator = {}) =>
  (await (await validating(t, schema, validator))(body)).errors

t.test('Ajv: an $async schema gives the same entries', async (t) => {
  t.strictSame(await errorsOf(t, { $async: true, type: 'object', required: ['a'] }, {}), [
    entry('#/a', 'required', 'is required')
  ])
})

t.test('Ajv: a list of types or of values is spelled out', async (t) => {
  t.strictSame(await errorsOf(t, { type: ['string', 'null'] }, {}), [entry('#', 'type', 'must be a string or null')])
  t.strictSame(await errorsOf(t, { enum: ['a', 'b'] }, SECRET), [entry('#', 'enum', 'must be one of "a", "b"')])

  t.strictSame(await errorsOf(t, { anyOf: [{ enum: ['a', 'b'] }, { type: 'null' }] }, SECRET), [
    entry('#', 'anyOf', 'must be one of "a", "b", null')
  ])
})

t.test('Ajv: a condition, a name and a dependency point at their key', async (t) => {
  const conditions = {
    type: 'object',
    propertyNames: { maxLength: 2 },
    if: { required: ['a'] },
    then: { required: ['b'] },
    dependencies: { a: ['c'] }
  }
  t.strictSame(await errorsOf(t, conditions, { a: 1, long: 1 }), [
    entry('#/b', 'required', 'is required'),
    entry('#/long', 'propertyNames', 'is not an allowed name'),
    entry('#/c', 'dependencies', 'is required when a is present')])
})

t.test('Ajv: a union is followed through $ref', async (t) => {
  const references = {
    type: 'object',
    definitions: {
      one: { const: 1 },
      none: { type: 'null' },
      box: { type: 'object', properties: { a: { const: 1 } } }
    },
    required: ['z'],
    properties: {
      p: { anyOf: [{ $ref: '#/definitions/one' }, { $ref: '#/definitions/none' }] },
      pq: { oneOf: [{ $ref: '#/definitions/box' }, { $ref: '#/definitions/one' }] },
      both: { oneOf: [{ type: 'number' }, { type: 'integer' }] }
    }
  }
  t.strictSame(await errorsOf(t, references, { p: 2, pq: { a: 2 }, both: 1 }), [
    entry('#/z', 'required', 'is required'),
    entry('#/p', 'anyOf', 'must be one of 1, null'),
    entry('#/pq/a', 'const', 'must be 1'),
    entry('#/both', 'oneOf', 'must match exactly one of the allowed forms, but matches more than one')])
})

t.test('Ajv: a message from ajv-errors is kept, under the code of its keyword', async (t) => {
  const worded = {
    type: 'object',
    required: ['name'],
    properties: { code: { type: 'string', maxLength: 2, pattern: '^a', errorMessage: 'Not a code' } },
    errorMessage: { required: { name: 'Tell us your name' } }
  }
  const server = { ajv: { ...ALL_ERRORS.ajv, plugins: [ajvErrors] } }
  t.strictSame(
    byPointer(await errorsOf(t, worded, { code: SECRET }, { server })),
    [entry('#/code', 'pattern', 'Not a code'), entry('#/name', 'required', 'Tell us your name')]
  )
})

t.test('TypeBox 0.34: the keyword is read from the message, and an unknown message is kept', async (t) => {
  const { 'TypeBox 0.34': old } = await validators()
  t.strictSame(await errorsOf(t, TypeBox0.Never(), 1, old), [entry('#', 'invalid', 'Never')])
  const unique = TypeBox0.Array(TypeBox0.Any(), { uniqueItems: true })
  t.has(await errorsOf(t, unique, [1, 1], old), [{ code: 'uniqueItems' }])
  t.strictSame(
    await errorsOf(
      t,
      TypeBox0.Object({}, { additionalProperties: TypeBox0.Union([TypeBox0.Literal(1), TypeBox0.Literal(2)]) }),
      { a: 3 },
      old
    ),
    [entry('#/a', 'anyOf', 'must be one of 1, 2')]
  )
})

t.test('TypeBox 1.x: an enum is spelled out, and a rule for keys points at the key', async (t) => {
  const { 'TypeBox 1.x': { Type, ...current } } = await validators()
  t.strictSame(await errorsOf(t, Type.Enum(['a', 'b']), 'c', current), [entry('#', 'enum', 'must be one of "a", "b"')])
  t.strictSame(await errorsOf(t, Type.Object({}, { propertyNames: { maxLength: 1 } }), { ab: 1 }, current), [
    entry('#/ab', 'propertyNames', 'is not an allowed name')
  ])
  t.strictSame(await errorsOf(t, Type.Object({}, { unevaluatedProperties: false }), { a: 1 }, current), [
    entry('#/a', 'unevaluatedProperties', 'is not allowed')
  ])
  t.strictSame(await errorsOf(t, Type.Object({}, { additionalProperties: Type.Number() }), { a: 'x' }, current), [
    entry('#/a', 'type', 'must be a number')
  ])
})

t.test("Zod: bigints, tags, refinements and pipes keep their pointers, and the app's messages", async (t) => {
  const { Zod } = await validators()
  const schema = z.object({
    a: z.coerce.bigint().min(5n),
    b: z.literal([1n, 2n]),
    c: z.discriminatedUnion('kind', [z.object({ kind: z.literal('x') }), z.object({ kind: z.literal('y') })]),
    d: z.string().min(99, 'Invalid postcode'),
    e: z.string().refine(() => false, 'Taken'),
    f: z.record(z.string().max(1), z.number()),
    g: z.string().transform((text) => JSON.parse(text)).pipe(z.object({ n: z.number() }))
  })
  t.strictSame(
    (
      await (
        await validating(t, schema, Zod)
      )({ a: 1, b: 3, c: { kind: SECRET }, d: SECRET, e: SECRET, f: { ab: 1 }, g: '{"n":"x"}' })
    ).errors,
    [
      entry('#/a', 'minimum', 'must be at least 5'),
      entry('#/b', 'enum', 'must be one of 1, 2'),
      entry('#/c/kind', 'anyOf', 'must be one of "x", "y"'),
      entry('#/d', 'minLength', 'Invalid postcode'),
      entry('#/e', 'custom', 'Taken'),
      entry('#/f/ab', 'propertyNames', 'is not an allowed name'),
      entry('#/g/n', 'type', 'must be a number')
    ]
  )
})

t.test("the app's own formatter or validator keeps its message and status", async (t) => {
  const schema = { type: 'object', required: ['a'] }
  const options = { validation: { status: 422 } }
  const formatted = async (error) =>
    (await validating(t, schema, { options, server: { schemaErrorFormatter: () => error } }))({})
  t.has(await formatted(new Error('Check the form')), {
    status: 422,
    detail: 'Check the form',
    errors: [{ pointer: '#/a' }]
  })
  t.has(await formatted(errorWith({ statusCode: 409, code: 'FORM' }, 'No')), {
    status: 409,
    title: 'Conflict',
    detail: 'No',
    code: 'FORM'
  })
  t.has(await formatted(httpErrors.forbidden('Own')), { status: 403, detail: 'Own' })

  const custom = async (validate) => (await validating(t, schema, { compiler: () => validate }))({})
  t.has(await custom(() => ({ error: new Error('Not today') })), {
    status: 400,
    detail: 'Not today',
    errors: [entry('#', 'invalid', 'Not today')]
  })
  t.has(await custom(() => ({ error: [{ message: 'is odd' }, {}] })), {
    errors: [entry('#', 'invalid', 'is odd'), entry('#', 'invalid', 'is not valid')]
  })
  t.has(await custom(() => ({ error: [{ keyword: 'odd' }, { instancePath: '/a' }] })), {
    errors: [entry('#', 'odd', 'is not valid'), { code: 'invalid' }]
  })
  const vague = { keyword: 'enum', message: 'must be one of the allowed values' }
  t.has(await custom(() => ({ error: Array(999).fill(vague) })), {
    detail: 'body must be one of the allowed values (and 998 more)'
  })
  t.equal((await custom(() => readFile(SECRET))).status, 500)
  t.equal((await custom(() => { throw new Error(SECRET) })).status, 500)
  t.equal((await custom(async () => { throw errorWith({ response: { status: 401 } }) })).status, 500)
})

t.test('a keyword of an $async schema that crashes is a 500, though Fastify marks it as a 400', async (t) => {
  let thrown
  const lookUp = {
    keyword: 'isKnown',
    async: true,
    validate: async () => {
      if (thrown !== undefined) throw thrown
      return false
    }
  }
  const { app, errors } = await build(t, {}, { ajv: { plugins: [(ajv) => ajv.addKeyword(lookUp)] } })
  const schema = { $async: true, type: 'object', isKnown: true }
  app.post('/body', { schema: { body: schema } }, () => 'fine')
  app.post('/content', { schema: { body: { content: { 'application/json': { schema } } } } }, () => 'fine')
  app.post('/query', { schema: { querystring: schema } }, () => 'fine')

  for (const url of ['/body', '/content', '/query']) {
    const answer = async (value) => {
      thrown = value
      return problemOf(await app.inject({ method: 'POST', url, payload: {} }))
    }
    t.has(await answer(undefined), { status: 400, errors: [{ code: 'isKnown' }] })
    t.has(await answer(errorWith({ code: SECRET })), { status: 500 })
    t.has(await answer(httpErrors.badRequest('No such user')), { status: 400, detail: 'No such user' })
    t.has(await answer(errorWith({ expose: true }, 'No such user')), { status: 400, detail: 'No such user' })
    t.has(await answer(errorWith({ statusCode: 404 }, 'No such user')), { status: 404, detail: 'No such user' })
  }
  t.strictSame(errors().map(({ err }) => err.message), [SECRET, SECRET, SECRET])
})

t.test('a validation error is read outside a request too', async (t) => {
  const validation = [{ keyword: 'anyOf', instancePath: '/a', message: 'must match a schema in anyOf', params: {} }]
  t.has(toProblem({ validation, validationContext: 'body' }).toJSON(), { status: 400, errors: [{ pointer: '#/a' }] })
  const bare = errorWith({ validationContext: 'body', statusCode: 400 }, 'No')
  t.has(toProblem(bare).toJSON(), { status: 400, detail: 'No' })
})

t.test('no request gets a document over 32 KiB', async (t) => {
  const sizeOf = (document) => Buffer.byteLength(JSON.stringify(document))
  for (const [name, { Type, ...validator }] of Object.entries(await validators())) {
    const send = await validating(
      t,
      Type?.Record(Type.String(), Type.Array(Type.Number())) ?? z.record(z.string(), z.array(z.number())),
      validator
    )
    const many = await send({ a: Array(50_000).fill('x') })
    t.ok(sizeOf(many) < 32 * 1024, name)
    // TypeBox 1.x stops early by itself.
    if (name !== 'TypeBox 1.x') t.has(many, { errors: { length: 20 }, omittedErrors: 49_980 }, name)
    for (const key of ['/'.repeat(300_000), '€'.repeat(400), '\ud800']) {
      t.strictSame((await send({ [key]: ['x'] })).errors[0].pointer, '#', name)
    }
  }

  const underHugeKey = await validating(t, {
    type: 'object',
    additionalProperties: { type: 'array', items: { type: 'number' } }
  })
  t.equal((await underHugeKey({ ['k'.repeat(50_000)]: Array(5000).fill('x') })).omittedErrors, 4980)

  const worst = { keyword: '€'.repeat(999), message: '€'.repeat(999), instancePath: '/aaaaaa'.repeat(999) }
  const { app } = await build(
    t,
    {},
    { requestIdHeader: 'x-id', schemaErrorFormatter: () => new Error('€'.repeat(9999)) }
  )
  app.post('/*', { schema: { body: {} }, validatorCompiler: () => () => ({ error: Array(99).fill(worst) }) }, () => '')
  const response = await app.inject({
    method: 'POST',
    url: `/${'a'.repeat(9999)}`,
    headers: { 'x-id': 'ÿ'.repeat(9999) },
    payload: {}
  })
  t.ok(problemOf(response).errors.length === 20 && response.rawPayload.length < 32 * 1024)
})

t.test("a formatter's message is kept, however close it is to Fastify's", async (t) => {
  const schemaErrorFormatter = ([{ instancePath, message }], part) =>
    new Error(`${part}${instancePath.replaceAll('/', '.')} ${message}`)
  const schema = { type: 'object', properties: { a: { type: 'object' } } }
  t.equal(
    (await (await validating(t, schema, { server: { schemaErrorFormatter } }))({ a: 1 })).detail,
    'body.a must be object'
  )
})

t.test('the first issue alone does not decide which validator it is', async (t) => {
  const { 'TypeBox 1.x': { Type, ...typeBox } } = await validators()
  const schema = Type.Object({ type: Type.String(), size: Type.Object({ n: Type.Number() }) })
  t.strictSame((await (await validating(t, schema, typeBox))({ type: 1, size: {} })).errors, [
    entry('#/type', 'type', 'must be a string'),
    entry('#/size/n', 'required', 'is required')
  ])
  for (const [more, code] of [[{ keyword: 'odd' }, 'odd'], [{}, 'invalid']]) {
    const error = [{ message: 'is odd' }, { instancePath: '/a', message: 'too', ...more }]
    t.strictSame((await (await validating(t, {}, { compiler: () => () => ({ error }) }))({})).errors, [
      entry('#', 'invalid', 'is odd'),
      entry('#/a', code, 'too')
    ])
  }
})

t.test('Zod: a missing key is required, also where it would be coerced', async (t) => {
  const { Zod } = await validators()
  const send = await validating(t, z.object({ page: z.coerce.number() }), Zod)
  t.strictSame((await send({})).errors, [entry('#/page', 'required', 'is required')])
})

t.test("the problem's detail shows a key as the client wrote it, on one line", async (t) => {
  const options = { validation: { messages: { de: { required: 'fehlt' } } } }
  const cases = [
    ['prénom', 'prénom', 'pr%C3%A9nom'],
    ['First Name', 'First Name', 'First%20Name'],
    ['page[size]', 'page[size]', 'page%5Bsize%5D'],
    ['100%41', '100%41', '100%2541'],
    ['é\r\n\u0085\u2028\u202e', 'é%0D%0A%C2%85%E2%80%A8%E2%80%AE', '%C3%A9%0D%0A%C2%85%E2%80%A8%E2%80%AE']
  ]
  for (const [key, shown, encoded] of cases) {
    const { app } = await build(t, options)
    app.get('/', { schema: { querystring: { type: 'object', required: [key] } } }, () => 'fine')
    for (const [language, text] of [['en', 'is required'], ['de', 'fehlt']]) {
      const { detail, errors } = problemOf(await app.inject({ url: '/', headers: { 'accept-language': language } }))
      t.strictSame([detail, errors[0].pointer], [`query/${shown} ${text}`, `#/${encoded}`])
    }
  }
})

t.test("a message in the route's Zod schema is kept, even if it looks like Zod's own", async (t) => {
  const { compiler } = (await validators()).Zod
  const options = { validation: { messages: { en: { format: 'has a wrong format' } } } }
  const byInput = (issue) => issue.input === undefined ? 'Required' : { message: 'Invalid input: send a number' }
  const cases = [
    [z.email('Invalid email address'), 'Invalid email address'],
    [z.string().email('Invalid email address').nullable(), 'Invalid email address'],
    [z.url('Invalid URL'), 'Invalid URL'],
    [z.string().min(3, 'Too small: use 3 letters'), 'Too small: use 3 letters'],
    [z.number({ error: byInput }), 'Invalid input: send a number'],
    [z.email(), 'has a wrong format'],
    [z.string().min(3).max(9, 'Too big: use 9 letters'), 'must have at least 3 characters'],
    [z.string().min(3).regex(/./, { error: (issue) => issue.pattern.trim() }), 'must have at least 3 characters'],
    [z.string().min(3, { error: () => undefined }), 'must have at least 3 characters']
  ]
  for (const [field, detail] of cases) {
    const send = await validating(t, z.object({ list: z.array(z.object({ field })) }), { compiler, options })
    t.has((await send({ list: [{ field: 'x' }] })).errors, [{ pointer: '#/list/0/field', detail }])
  }
  for (const [message, detail] of [['Invalid email', 'Invalid email'], [undefined, 'must be a valid email address']]) {
    const send = await validating(t, z3.lazy(() => z3.string().email(message)), { compiler: standardCompiler })
    t.equal((await send('x')).errors[0].detail, detail)
  }
})

t.test("the errors of an Ajv custom keyword are not mistaken for TypeBox's", async (t) => {
  const shapes = [{}, { keyword: 'parity' }, { keyword: 'parity', params: {} }, { keyword: 'type', params: {} }]
  const union = { anyOf: [{ type: 'null' }, { type: 'object', required: ['id'] }] }
  for (const shape of shapes) {
    for (const key of ['a', 'properties', 'items']) {
      function validate () {
        validate.errors = [{ message: 'must be even', ...shape }]
        return false
      }
      const server = { ajv: { customOptions: { allErrors: true, keywords: [{ keyword: 'even', validate }] } } }
      const { app, warnings } = await build(t, {}, server)
      const body = { type: 'object', properties: { [key]: { even: true }, union } }
      app.post('/', { schema: { body } }, () => 'never')
      const send = async (payload) => problemOf(await app.inject({ method: 'POST', url: '/', payload })).errors
      const even = entry(`#/${key}`, shape.keyword ?? 'invalid', 'must be even')
      t.strictSame(await send({ [key]: 1 }), [even])
      t.strictSame(await send({ [key]: 1, union: {} }), [even, entry('#/union/id', 'required', 'is required')])
      t.strictSame(warnings(), [])
    }
  }
})

t.test("TypeBox's issue is recognised if a slash in its paths is not escaped", async (t) => {
  const paths = { schemaPath: '#/properties/a/b', instancePath: '/a/b' }
  const error = [{ keyword: 'required', ...paths, params: { requiredProperties: ['id'] } }]
  const send = await validating(t, {}, { compiler: () => () => ({ error }) })
  t.equal((await send({})).errors[0].pointer, '#/a/b/id')
})

t.test("an issue in Ajv's shape keeps its message if its schemaPath does not begin with #", async (t) => {
  for (const schemaPath of ['', '/name']) {
    const error = [{ keyword: 'required', instancePath: '/name', schemaPath, params: {}, message: 'Fill this in' }]
    const send = await validating(t, {}, { compiler: () => () => ({ error }) })
    t.strictSame((await send({})).errors, [entry('#/name', 'required', 'Fill this in')])
  }
})
