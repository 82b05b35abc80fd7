import assert from 'node:assert/strict'
import fc from 'fast-check'
import Joi from 'joi'
import t from 'tap'
import * as v from 'valibot'
import * as yup from 'yup'
import * as yupLocales from 'yup-locales'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { toProblem } from '../../lib'
import { errorWith, exactly, SECRET } from '../support/app'
import { otherValidators, standardCompiler } from '../support/other-validators'
import { ALL_ERRORS, linesOf, validating } from '../support/validating'
import { validators } from '../support/validators'

const ANY_FORM = 'anyOf: must match one of the allowed forms'
const ALL_REQUIRED = { presence: 'required' } as const
const VALID = { pin: '1', age: 1, role: 'user', items: [{ name: 'ann' }] }

t.test('each library gives pointers and codes', async (t) => {
  for (const [name, { schema, compilers }] of Object.entries(await otherValidators())) {
    for (const compiler of compilers) {
      const send = await validating(t, schema, { compiler })
      const invalid = { pin: SECRET, age: 0, role: SECRET, items: [{ name: SECRET }, {}], other: 1 }
      t.match(linesOf(await send(invalid)), exactly([
        '#/age exclusiveMinimum: must be greater than 0',
        '#/items/0/name maxLength: must have at most 3 characters',
        '#/items/1/name required: is required',
        '#/other additionalProperties: is not allowed',
        /^#\/pin pattern: must (match|be matched by) /,
        /^#\/role (enum|anyOf): must be one of "admin", "user"$/
      ]), name)
      t.has(
        await send({ ...VALID, age: SECRET }),
        { detail: 'body/age must be a number', code: 'FST_ERR_VALIDATION' },
        name
      )
    }
  }
})

t.test('under any validator, a value is never sent and its pointer resolves', async (t) => {
  const all = Object.values(await otherValidators())
    .flatMap(({ schema, compilers }) => compilers.map((compiler) => ({ schema, compiler })))
  for (const { Type: T, compiler } of Object.values(await validators())) {
    const schema = T?.Object({
      pin: T.String({ pattern: '^\\d+$' }),
      age: T.Union([T.Number(), T.Null()]),
      role: T.Union([T.Literal('admin'), T.Literal('user')]),
      items: T.Array(T.Object({ name: T.String({ maxLength: 3 }) }))
    })
    all.push({ schema: schema ?? all.find(({ schema }) => schema instanceof z.ZodType).schema, compiler })
  }
  // By Standard Schema alone, as if the library were not known.
  all.push({ schema: all[0].schema, compiler: standardCompiler })

  const text = fc.tuple(fc.string(), fc.string({ unit: 'grapheme' })).map((around) => around.join(SECRET))
  const secret = fc.oneof(text, text.map((one) => [one]), text.map((one) => ({ inner: one })))
  const path = fc.constantFrom(['pin'], ['age'], ['role'], ['items'], ['items', '0'], ['items', '0', 'name'])
  for (const { schema, compiler } of all) {
    const send = await validating(t, schema, { compiler })
    const holds = fc.asyncProperty(path, secret, async (keys, value) => {
      const body = structuredClone(VALID)
      keys.slice(0, -1).reduce((parent, key) => parent[key], body)[keys.at(-1)] = value
      // `send` refuses a response with the secret in it.
      for (const { pointer, code } of (await send(body)).errors) {
        const steps = pointer.split('/').slice(1, code === 'required' ? -1 : undefined)
        assert.ok(JSON.stringify(steps.reduce((parent, key) => parent[key], body)).includes(SECRET), pointer)
      }
    })
    await t.resolves(fc.assert(holds, { seed: 9457, numRuns: 40 }))
  }
})

t.test("Ajv's $data names no submitted value", async (t) => {
  const from = (key) => ({ $data: `1/${key}` })
  const schema = {
    required: { $data: '0/list' },
    properties: {
      a: { const: from('password') },
      b: { enum: from('list') },
      c: { minimum: from('least'), exclusiveMinimum: from('least'), exclusiveMaximum: from('most') },
      d: { pattern: from('password'), minLength: from('least') },
      e: { anyOf: [{ const: from('password') }, { type: 'null' }] },
      own: { const: 'in the schema' }
    }
  }
  const server = { ajv: { customOptions: { ...ALL_ERRORS.ajv.customOptions, $data: true } } }
  const body = { password: SECRET, list: [SECRET], least: 4711, most: 0, a: 1, b: 1, c: 1, d: 'x', e: 1, own: 1 }
  t.strictSame(linesOf(await (await validating(t, schema, { server }))(body)), [
    '# required: lacks a required property',
    '#/a const: is not the expected value',
    '#/b enum: must be one of the allowed values',
    '#/c exclusiveMaximum: is too large',
    '#/c exclusiveMinimum: is too small',
    '#/c minimum: is too small',
    '#/d minLength: is not valid',
    '#/d pattern: must match the pattern',
    '#/e const: is not the expected value',
    '#/own const: must be "in the schema"'
  ])
  const validation = [{ keyword: 'const', instancePath: '', params: { allowedValue: SECRET } }]
  t.equal(toProblem({ validation, validationContext: 'body' }).detail, 'body is not the expected value')
})

t.test('a $data elsewhere hides nothing', async (t) => {
  const server = { ajv: { customOptions: { ...ALL_ERRORS.ajv.customOptions, $data: true } } }
  const from = { $data: '1/other' }
  const properties = { a: { maximum: from }, mode: { const: 'email' }, in: { required: from } }
  const send = await validating(t, { required: ['email'], properties }, { server })
  t.strictSame(linesOf(await send({ contactBy: 'email', mode: 1 })), [
    '#/email required: is required',
    '#/mode const: must be "email"'
  ])
})

/** Each row is a schema for a member, a value, and the entry without its pointer. */
async function checkRows (t, compiler, toObject, rows) {
  const pick = (column) => Object.fromEntries(rows.map((row, index) => [`k${index + 10}`, row[column]]))
  const send = await validating(t, toObject(pick(0)), { compiler, options: { validation: { maxErrors: 99 } } })
  const lines = linesOf(await send({ ...pick(1), password: SECRET, start: 4711 }))
  t.strictSame(lines.map((line) => line.replace(/^#\/k\d+ ?/, '')), rows.map((row) => row[2]))
}

t.test('Joi: each rule has its code and its wording', async (t) => {
  const [compiler] = (await otherValidators()).Joi.compilers
  const either = (...shapes) => Joi.alternatives(...shapes.map((shape) => Joi.object(shape).prefs(ALL_REQUIRED)))
  await checkRows(t, compiler, (members) => Joi.object(members).unknown(), [
    [Joi.string().pattern(/^\d$/).message('Digits, please'), SECRET, 'pattern: Digits, please'],
    [Joi.string().pattern(/s/, { invert: true }), SECRET, 'not: matches a form that is not allowed'],
    [Joi.string().email(), SECRET, 'format: must be a valid email address'],
    [Joi.string(), '', 'minLength: must not be empty'],
    [Joi.number().integer(), 1.5, 'type: must be a whole number'],
    [Joi.number().less(1), 1, 'exclusiveMaximum: must be less than 1'],
    [Joi.number().min(Joi.ref('start')), 1, 'minimum: is too small'],
    [Joi.number().multiple(2), 1, 'multipleOf: must be a multiple of 2'],
    [Joi.valid(Joi.ref('password')), 1, 'const: is not the expected value'],
    [Joi.valid(Joi.ref('password'), 2), 1, 'enum: must be one of the allowed values'],
    [Joi.array().unique(), [SECRET, SECRET], '/1 uniqueItems: must not have duplicate items'],
    [Joi.object().min(1), {}, 'minProperties: must have at least 1 property'],
    [Joi.forbidden(), SECRET, 'false schema: is not allowed'],
    [Joi.alternatives(Joi.number(), Joi.boolean()), SECRET, 'anyOf: must be a number or a boolean'],
    [Joi.alternatives(Joi.any(), Joi.any()).match('one'), 1, 'oneOf: "k24" matches more than one allowed type'],
    [Joi.date(), SECRET, 'date.base: "k25" must be a valid date'],
    [Joi.string().hex(), SECRET, 'string.hex: "k26" must only contain hexadecimal characters'],
    [Joi.any().custom((text) => JSON.parse(text)), SECRET, 'custom: is not valid'],
    [Joi.alternatives(Joi.valid('x'), Joi.number()), SECRET, 'anyOf: must be "x" or a number'],
    [Joi.alternatives(Joi.binary(), Joi.number()), {}, 'anyOf: must match one of the allowed forms'],
    [either({ email: Joi.string() }, { phone: Joi.string() }), { email: {} }, '/email type: must be a string'],
    [either({ k: Joi.valid('a') }, { k: Joi.any(), n: Joi.any() }), { k: 'b' }, ANY_FORM],
    [either({ a: Joi.any() }, { b: Joi.any() }).messages({ 'alternatives.match': 'A or B' }), {}, 'anyOf: A or B'],
    [Joi.alternatives(Joi.object({ a: Joi.string(), b: Joi.string() }), Joi.number()), { a: 1, b: 1 }, ANY_FORM]
  ])
})

t.test('Yup: each rule has its code and its wording', async (t) => {
  const [compiler] = (await otherValidators()).Yup.compilers
  await checkRows(t, compiler, yup.object, [
    [yup.number().typeError('A number, please'), SECRET, 'type: A number, please'],
    [yup.string().oneOf([yup.ref('password')]), 'x', 'enum: must be one of the allowed values'],
    [yup.number().min(yup.ref('start')), 1, 'minimum: is too small'],
    [yup.date(), null, 'type: must not be null'],
    [yup.number().integer(), 1.5, 'type: must be a whole number'],
    [yup.string().url(), SECRET, 'format: must be a valid URL'],
    [yup.array().min(2), [], 'minItems: must have at least 2 items'],
    [yup.number().max(7), 8, 'maximum: must be at most 7'],
    [yup.string().required(), '', 'required: is required'],
    [yup.string().min(8, 'It must be at least 8 characters'), 'x', 'minLength: It must be at least 8 characters'],
    [yup.number().label('The age'), SECRET, 'type: must be a number'],
    [yup.tuple([yup.string()]), [SECRET, SECRET], 'type: must be a tuple'],
    [yup.string().test('taken', 'Is taken', () => false), SECRET, 'taken: Is taken'],
    [yup.object({ 'a.b': yup.number() }), { 'a.b': SECRET }, '/a.b type: must be a number'],
    [yup.object().exact(), { 'a, b': SECRET }, 'additionalProperties: is not allowed'],
    [yup.string().required(), null, 'required: is required'],
    [yup.string().defined(), null, 'type: must not be null'],
    [yup.number().when('start', (_start, number) => number.min(yup.ref('start'))), 1, 'minimum: is too small'],
    [yup.lazy(() => yup.number().min(yup.ref('start'))), 1, 'minimum: is too small'],
    [yup.array(yup.number().max(4711)), [4712], '/0 maximum: must be at most 4711'],
    [yup.string().length(2), SECRET, 'length: must have a length of 2'],
    [yup.string().notOneOf([SECRET]), SECRET, 'notOneOf: is not an allowed value'],
    [yup.string().test('oneOf', 'Pick one', () => false), SECRET, 'enum: Pick one'],
    [yup.mixed((_value): _value is string => false), SECRET, 'type: is not valid']
  ])
  const own = () => () => ({ error: new yup.ValidationError('Is odd') })
  t.strictSame(linesOf(await (await validating(t, {}, { compiler: own }))({})), ['# invalid: Is odd'])
  const casting = ({ schema }) => (data) => schema.validate(data)
  const sendDate = await validating(t, yup.date().min(new Date(9e12)), { compiler: casting })
  t.strictSame(linesOf(await sendDate('2000-01-01')), ['# minimum: is too small'])
  t.strictSame(linesOf(await (await validating(t, yup.number(), { compiler: casting }))(SECRET)), [
    '# type: must be a number'
  ])
})

t.test('Valibot: each rule has its code and its wording', async (t) => {
  const tagged = (kind) => v.object({ kind: v.literal(kind) })
  await checkRows(t, standardCompiler, v.object, [
    [v.number('A number, please'), SECRET, 'type: A number, please'],
    [v.config(v.number(({ received }) => `Erhalten: ${received}`), { lang: 'de' }), SECRET, 'type: must be a number'],
    [v.variant('kind', [tagged('a'), tagged('b')]), { kind: SECRET }, '/kind anyOf: must be one of "a", "b"'],
    [v.union([v.number(), v.null()]), SECRET, 'anyOf: must be a number or null'],
    [v.record(v.picklist(['a']), v.any()), { b: 1 }, '/b propertyNames: is not an allowed name'],
    [v.pipe(v.string(), v.email()), SECRET, 'format: must be a valid email address'],
    [v.pipe(v.array(v.any()), v.nonEmpty()), [], 'minItems: must have at least 1 item'],
    [v.pipe(v.number(), v.integer()), 1.5, 'type: must be a whole number'],
    [v.pipe(v.number(), v.multipleOf(2)), 1, 'multipleOf: must be a multiple of 2'],
    [v.pipe(v.string(), v.startsWith('a')), SECRET, 'starts_with: must start with "a"'],
    [v.pipe(v.string(), v.check(() => false)), SECRET, 'custom: is not valid'],
    [v.pipe(v.string(), v.length(3)), SECRET, 'length: must have exactly 3 characters'],
    [v.pipe(v.array(v.any()), v.notLength(0)), [], 'not_length: must not have exactly 0 items'],
    [v.pipe(v.string(), v.maxBytes(2)), SECRET, 'max_bytes: must have at most 2 bytes'],
    [v.pipe(v.any(), v.transform(() => new Blob()), v.minSize(2)), 1, 'min_size: must have at least 2 bytes'],
    [v.pipe(v.string(), v.excludes('-')), SECRET, 'excludes: must not include "-"'],
    [v.pipe(v.string(), v.value('a')), SECRET, 'value: must be "a"'],
    [v.pipe(v.string(), v.values(['a', 'b'])), SECRET, 'values: must be one of "a", "b"'],
    [v.pipe(v.string(), v.notValue(SECRET)), SECRET, 'not_value: is not an allowed value'],
    [v.pipe(v.string(), v.empty()), SECRET, 'empty: must be empty'],
    [v.picklist(['a | b', 2]), SECRET, 'enum: must be one of "a | b", 2'],
    [v.never(), SECRET, 'type: is not allowed'],
    [v.nonNullable(v.any()), null, 'type: must not be null'],
    [v.union([v.literal('x'), v.number()]), SECRET, 'anyOf: must be "x" or a number'],
    [v.union([v.object({ a: v.string() }), v.object({ b: v.string() })]), { a: 1 }, '/a type: must be a string'],
    [v.union([v.object({ a: v.string() }), v.null()]), {}, '/a required: is required'],
    [v.union([tagged('a'), v.object({ kind: v.any(), n: v.number() })]), { kind: 'b' }, ANY_FORM],
    [v.union([v.pipe(v.string(), v.email()), v.pipe(v.string(), v.url())]), SECRET, ANY_FORM]
  ])
  const send = await validating(t, v.union([v.object({ a: v.string() }), v.null()]), { compiler: standardCompiler })
  t.strictSame(linesOf(await send({ a: 1 })), ['#/a type: must be a string'])
})

t.test('ArkType: each rule has its code and its wording', async (t) => {
  for (const { type } of [await import('arktype-2'), await import('arktype')]) {
    await checkRows(t, standardCompiler, type, [
      [type('string > 99').configure({ message: 'Longer, please' }), SECRET, 'minLength: Longer, please'],
      ['string.email', SECRET, 'pattern: must be a valid email address'],
      ['string.json.parse', SECRET, 'custom: must be a JSON string'],
      [type('string').narrow(() => false), SECRET, 'custom: is not valid'],
      ['number.integer', 1.5, 'type: must be a whole number'],
      ['number % 2', 1, 'multipleOf: must be a multiple of 2'],
      ["'a'", SECRET, 'const: must be "a"'],
      ['string[]', SECRET, 'type: must be an array'],
      [type({ a: "'a'" }).or({ b: 'number' }), { a: SECRET }, 'anyOf: must match one of the allowed forms'],
      ["'x' | 'y' | number", SECRET, 'anyOf: must be "x", "y" or a number'],
      ["('x' | string[] | number > 1)[]", [SECRET], '/0 anyOf: must be "x", a number or an array'],
      [type({ email: 'string' }).or({ phone: 'string' }), { email: {} }, '/email type: must be a string'],
      [type({ k: '1', v: "'x'" }).or({ k: '2', v: 'string' }), { k: 1, v: SECRET }, '/v const: must be "x"'],
      [type({ 'a?': "'x' | number" }), { a: SECRET }, '/a anyOf: must be "x" or a number'],
      [type("'x'").or(type('number').pipe(String)), SECRET, 'anyOf: must be "x" or another form'],
      [type({ '[string]': "'x'" }), { a: SECRET }, '/a const: must be "x"']
    ])
    const byType = type({ a: 'string', b: 'string' }).or({ a: 'number', c: 'number' })
    const sendOtherType = await validating(t, byType, { compiler: standardCompiler })
    t.has((await sendOtherType({ a: [SECRET] })).errors, [{ pointer: '#/a' }])
    const send = await validating(t, type('number > 9 & number % 2'), { compiler: standardCompiler })
    t.strictSame(
      linesOf(await send(1)),
      ['# exclusiveMinimum: must be greater than 9', '# multipleOf: must be a multiple of 2']
    )
  }
})

t.test('Zod 3: each rule has its code and its wording', async (t) => {
  const tagged = (kind) => z3.object({ kind: z3.literal(kind), n: z3.number() })
  const either = z3.union([tagged('a'), tagged('b')])
  await checkRows(t, standardCompiler, z3.object, [
    [z3.number({ message: 'A number, please' }), SECRET, 'type: A number, please'],
    [z3.string().min(1, 'Required'), '', 'minLength: Required'],
    [z3.string().email(), SECRET, 'format: must be a valid email address'],
    [z3.number().multipleOf(2), 1, 'multipleOf: must be a multiple of 2'],
    [z3.union([z3.null(), z3.array(either)]), [{ kind: 'b', n: SECRET }], '/0/n type: must be a number'],
    [z3.discriminatedUnion('kind', either.options), { kind: SECRET }, '/kind anyOf: must be one of "a", "b"']
  ])
})

t.test('Zod 4: each rule has its code and its wording', async (t) => {
  await checkRows(t, standardCompiler, z.object, [
    [z.xor([z.number(), z.int()]), 1, 'oneOf: must match exactly one of the allowed forms, but matches more than one'],
    [z.union([z.null(), z.object({ a: z.number() })], 'Not an A'), { a: SECRET }, 'anyOf: Not an A'],
    [z.number().max(0), 1, 'maximum: must be at most 0'],
    [z.email('Invalid email'), SECRET, 'format: Invalid email'],
    [z.string().min(1, 'Required'), '', 'minLength: Required'],
    [z.string('Required'), 1, 'type: Required'],
    [z.url(), SECRET, 'format: must be a valid URL'],
    [z.any().refine(() => false), SECRET, 'custom: Invalid input'],
    [z.string().startsWith('a.'), SECRET, 'pattern: must start with "a."'],
    [z.string().endsWith('a'), SECRET, 'pattern: must end with "a"'],
    [z.string().includes('@'), SECRET, 'pattern: must include "@"'],
    [z.templateLiteral(['a']), SECRET, 'pattern: must match the pattern "^a$"'],
    [z.coerce.date().min(new Date(0)), '1960-01-01', 'minimum: must not be before 1970-01-01T00:00:00.000Z'],
    [z.preprocess(() => new Set(), z.set(z.any()).min(2)), 1, 'minimum: must have at least 2 items'],
    [z.preprocess(() => new Set([1]), z.set(z.any()).max(0)), 1, 'maximum: must have at most 0 items']
  ])
})

t.test('Zod: keys that the request does not have', async (t) => {
  const { compiler } = (await validators()).Zod
  const renamed = (zod) => zod.preprocess(({ old }) => ({ now: old }), zod.object({ now: zod.string().min(30) }))
  for (const zod of [z, z3]) {
    await checkRows(t, standardCompiler, zod.object, [
      [renamed(zod), { old: SECRET }, '/now minLength: must have at least 30 characters'],
      [renamed(zod), { old: 1 }, '/now type: must be a string'],
      [renamed(zod), {}, '/now required: is required'],
      [zod.array(zod.object({ a: zod.enum(['x']) }).transform(({ a }) => a)), [{}], '/0/a required: is required']
    ])
  }
  const send = await validating(t, z.object({ p: z.object({ q: z.string() }).prefault({}) }), { compiler })
  t.strictSame(linesOf(await send({})), ['#/p/q required: is required'])
})

t.test('no setting or locale of a library lets a value out', async (t) => {
  const all = await otherValidators()
  const variants = []
  for (const errors of [
    { wrap: { label: false } }, { wrap: { label: '[]', string: "'" } }, { label: false }, { label: 'key' },
    { label: false, wrap: { label: false } }, { escapeHtml: true }, { render: false }
  ]) variants.push([all.Joi.schema.prefs({ errors }), all.Joi.compilers[0]])

  const yupDefaults = Object.fromEntries(Object.entries(yup.defaultLocale).map(([type, texts]) => [type, { ...texts }]))
  for (const locale of Object.values<any>(yupLocales).filter((locale) => locale.mixed !== undefined)) {
    yup.setLocale(locale)
    const rules = { pin: yup.number().min(yup.ref('start')), role: yup.string().notOneOf([SECRET]) }
    variants.push([yup.object({ ...rules, age: yup.number(), items: yup.array(yup.number()) }), all.Yup.compilers[0]])
  }
  yup.setLocale(yupDefaults)
  t.teardown(() => z.config(z.locales.en()))
  for (const locale of Object.values<any>(z.locales)) {
    variants.push([all['Zod 4'].schema, standardCompiler, () => z.config(locale())])
  }
  const translated = { lang: 'de', message: ({ received }) => `Erhalten: ${received}` }
  variants.push([v.config(all.Valibot.schema, translated), standardCompiler])

  const secret = fc.constantFrom(SECRET, `"${SECRET}" <b>`, [SECRET], { inner: SECRET }, 1)
  const bodies = fc.record({ pin: secret, age: secret, role: secret, items: secret, start: fc.constant(9876543) })
  for (const [schema, compiler, configure] of variants) {
    configure?.()
    const send = await validating(t, schema, { compiler })
    for (const body of fc.sample(bodies, { seed: 9457, numRuns: 12 })) {
      // `send` refuses a response with the secret in it.
      assert.doesNotMatch(JSON.stringify(await send(body)), /9876543/)
    }
  }
  t.ok(variants.length > 50)
})

t.test("Yup: a locale's message does not name the date of another field", async (t) => {
  // eslint-disable-next-line no-template-curly-in-string
  const schema = yup.object({ from: yup.date(), to: yup.date().min(yup.ref('from'), '${path} muss nach ${min} sein') })
  const send = await validating(t, schema, { compiler: ({ schema }) => (data) => schema.validate(data) })
  t.strictSame(linesOf(await send({ from: '2020-01-01', to: '2000-01-01' })), ['#/to minimum: is too small'])
})

t.test('any other Standard Schema', async (t) => {
  const issues = [
    { message: `Expected a number, actual "${SECRET}"`, path: [{ key: 'a' }, 0] },
    { message: "Got 'x'", path: ['b'] },
    { message: 'Needs 1 more', path: 'c' },
    { message: 'Is missing', path: ['d'] },
    { message: `Cannot use ${SECRET}` },
    { message: `Got ${JSON.stringify('a"b"c')}`, path: ['f'] }
  ]
  const send = await validating(t, {}, { compiler: () => () => ({ error: issues }) })
  t.strictSame(linesOf(await send({ a: [SECRET], b: 'x', c: 1, e: null, f: 'a"b"c' })), [
    '# invalid: is not valid',
    '#/a/0 invalid: is not valid',
    '#/b invalid: is not valid',
    '#/c invalid: Needs 1 more',
    '#/d required: Is missing',
    '#/f invalid: is not valid'
  ])
})

t.test('what a custom validator never wrote for a client stays private', async (t) => {
  const answer = async (error, options = {}) =>
    (await validating(t, {}, { compiler: () => async () => { throw error }, options }))({})
  t.has(await answer(new TypeError(SECRET)), { status: 400, detail: 'body is not valid' })
  t.has(await answer(errorWith({ sqlState: '28000' })), { status: 500 })
  t.has(await answer(errorWith({ code: SECRET }), { hideForeignMessages: true }), { detail: 'body is not valid' })
  t.has(await answer([{ keyword: 'a', instancePath: 1 }]), { status: 400, errors: [{ code: 'invalid' }] })
})

t.test("Valibot's notation for what it expects never reaches the client", async (t) => {
  const text = v.nullish(v.string())
  const renamed = (to) => v.pipe(v.string(), v.transform(() => to))
  const cases = [
    [v.nonNullish(text), null, '#/x type: must not be null'],
    [v.nonNullable(text), null, '#/x type: must not be null'],
    [v.nonNullish(text), undefined, '#/x required: is required'],
    [v.union([v.nonNullish(text), v.number()]), null, '#/x anyOf: must match one of the allowed forms'],
    [v.intersect([renamed('a'), renamed(1), v.any()]), 'x', '#/x type: is not valid']
  ]
  for (const [x, value, line] of cases) {
    const send = await validating(t, v.object({ x }), { compiler: standardCompiler })
    t.strictSame(linesOf(await send({ x: value })), [line])
  }
  const ofNothing = v.pipe(v.any(), v.transform(() => undefined), v.nonOptional(text))
  const send = await validating(t, ofNothing, { compiler: standardCompiler })
  t.strictSame(linesOf(await send({})), ['# required: is required'])
})
