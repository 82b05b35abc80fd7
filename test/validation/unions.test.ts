import { Type as TypeBox0 } from '@sinclair/typebox'
import { Ajv } from 'ajv'
import ajvErrors from 'ajv-errors'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { serverOptions, validationError } from '../../lib'
import { build, exactly, problemOf, SECRET, thrower } from '../support/app'
import { ALL_ERRORS, linesOf, validating } from '../support/validating'
import { validators } from '../support/validators'

const ANY_FORM = 'anyOf: must match one of the allowed forms'
const TOO_SHORT = 'minLength: must have at least 5 characters'

/** The same few builders for TypeBox and for Zod, so that each case is written once. */
function buildersOf (T) {
  if (T === undefined) {
    const string = ({ min = 0, max = 99 } = {}) => z.string().min(min).max(max)
    const integer = () => z.int().min(1)
    return { ...z, string, integer, union: (...branches) => z.union(branches), oneOf: z.enum }
  }
  return {
    object: T.Object,
    array: T.Array,
    literal: T.Literal,
    null: T.Null,
    string: ({ min = 0, max = 99 } = {}) => T.String({ minLength: min, maxLength: max }),
    integer: () => T.Integer({ minimum: 1 }),
    union: (...branches) => T.Union(branches),
    oneOf: (values) => T.Union(values.map((value) => T.Literal(value)))
  }
}

// The tag comes last, so that it is not the first thing that fails.
const bank = (s) => s.object({ iban: s.string(), kind: s.literal('bank') })
const card = (s) => s.object({ number: s.string({ min: 5 }), kind: s.literal('card') })
const payment = (s) => s.union(bank(s), card(s))
const priced = (s) =>
  s.union(...['a', 'b'].map((kind) => s.object({ unit: s.oneOf(['g', 'kg']), kind: s.literal(kind) })))
const many = (s) => s.union(...[...'abcdefg'].map((kind) => s.object({ [kind]: s.integer(), kind: s.literal(kind) })))

// A schema and a value for the member `x`, and its entries.
const CASES = {
  'a nullable string': [
    (s) => s.union(s.string({ max: 3 }), s.null()),
    'longer',
    ['#/x maxLength: must have at most 3 characters']
  ],
  'a nullable object': [
    (s) => s.union(s.null(), s.object({ zip: s.string({ min: 5 }) })),
    { zip: '1' },
    [`#/x/zip ${TOO_SHORT}`]
  ],
  'a fraction for an integer': [(s) => s.union(s.integer(), s.null()), 1.5, ['#/x type: must be a whole number']],
  'a literal or a number': [(s) => s.union(s.literal('auto'), s.integer()), 0, ['#/x minimum: must be at least 1']],
  'neither type': [(s) => s.union(s.literal('auto'), s.array(s.null())), { a: 1 }, [`#/x ${ANY_FORM}`]],
  'a tagged branch': [payment, { kind: 'card', number: '1' }, [`#/x/number ${TOO_SHORT}`]],
  'a missing member': [payment, { kind: 'bank' }, ['#/x/iban required: is required']],
  'an unknown tag': [payment, { kind: SECRET }, ['#/x/kind anyOf: must be one of "bank", "card"']],
  'a missing tag': [payment, {}, ['#/x/kind required: is required']],
  'a nullable tagged union': [
    (s) => s.union(payment(s), s.null()),
    { kind: 'card', number: '1' },
    [`#/x/number ${TOO_SHORT}`]
  ],
  'a union as a branch': [(s) => s.union(payment(s), s.array(s.null())), [{}], ['#/x/0 type: must be null']],
  'more branches than TypeBox 1.x reports': [many, { kind: 'g', g: 0 }, ['#/x/g minimum: must be at least 1']],
  'a list that all branches share': [priced, { kind: 'b', unit: 't' }, [/^#\/x\/unit \w+: must be one of "g", "kg"$/]],
  'unions at each depth': [
    (s) => s.union(s.null(), s.array(s.union(s.null(), s.object({ pay: payment(s) })))),
    [null, { pay: { kind: 'card', number: '1' } }],
    [`#/x/1/pay/number ${TOO_SHORT}`]
  ],
  'two possible branches, inside one': [
    (s) => s.union(s.null(), s.array(s.union(s.object({ a: s.integer() }), s.object({ b: s.integer() })))),
    [{ a: 1 }, { c: 1 }],
    [`#/x/1 ${ANY_FORM}`]
  ]
}

t.test('a failed union names the field', async (t) => {
  const all = await validators()
  const firstErrorOnly = { ...all.Ajv, server: {} }
  for (const [name, { Type, ...validator }] of Object.entries({ ...all, "Fastify's Ajv": firstErrorOnly })) {
    const s = buildersOf(Type)
    for (const [title, [makeSchema, x, expected]] of Object.entries(CASES)) {
      const lines = linesOf(await (await validating(t, s.object({ x: makeSchema(s) }), validator))({ x }))
      t.match({ count: lines.length, lines }, exactly({ count: expected.length, lines: expected }), `${name}: ${title}`)
    }
  }
})

t.test('every failure of the one branch is reported', async (t) => {
  for (const [name, { Type, ...validator }] of Object.entries(await validators())) {
    const s = buildersOf(Type)
    const send = await validating(t, s.union(s.object({ a: s.integer(), b: s.integer() }), s.null()), validator)
    t.strictSame(linesOf(await send({ a: 0 })), ['#/a minimum: must be at least 1', '#/b required: is required'], name)
  }
})

const tagged = (kind, properties) => ({
  type: 'object',
  required: ['kind'],
  properties: { ...properties, kind: { const: kind } }
})

t.test('tags are read through $ref and shared schemas', async (t) => {
  const shared = [
    { $id: 'bank', ...tagged('bank', { number: { $ref: 'common#/definitions/long' } }) },
    { $id: 'https://shop.example/card.json', ...tagged('card', { number: { $ref: 'parts.json#short' } }) },
    { $id: 'https://shop.example/parts.json', definitions: { a: { $id: '#short', type: 'string', minLength: 5 } } },
    { $id: 'common', definitions: { long: { type: 'string', minLength: 20 } } }
  ]
  const schema = {
    definitions: { 'in cash': { allOf: [tagged('cash', { number: false })] } },
    oneOf: [{ $ref: 'bank#' }, { $ref: 'https://shop.example/card.json' }, { $ref: '#/definitions/in%20cash' }]
  }
  for (const server of [{}, ALL_ERRORS]) {
    const send = await validating(t, schema, { shared, server })
    t.strictSame(linesOf(await send({ kind: 'card', number: '1' })), [`#/number ${TOO_SHORT}`])
    t.strictSame(linesOf(await send({ kind: 'cash', number: '1' })), ['#/number false schema: is not allowed'])
    t.strictSame(linesOf(await send({ kind: 1 })), ['#/kind oneOf: must be one of "bank", "card", "cash"'])
  }
})

t.test("Ajv's discriminator", async (t) => {
  const oneOf = [tagged('bank', {}), tagged('card', { number: { type: 'string', minLength: 5 } })]
  const schema = { type: 'object', discriminator: { propertyName: 'kind' }, oneOf }
  const send = await validating(t, schema, { server: { ajv: { customOptions: { discriminator: true } } } })
  t.strictSame(linesOf(await send({ kind: SECRET })), ['#/kind discriminator: must be one of "bank", "card"'])
  t.strictSame(linesOf(await send({})), ['#/kind required: is required'])
  t.strictSame(linesOf(await send({ kind: 'card', number: '1' })), [`#/number ${TOO_SHORT}`])
})

t.test('keywords beside a union keep their entries', async (t) => {
  const person = { required: ['name'], properties: { age: { type: 'integer' } } }
  const contact = { anyOf: [{ required: ['email'] }, { required: ['phone'] }] }
  t.strictSame(linesOf(await (await validating(t, { allOf: [person, contact] }))({ age: 'x' })), [
    '# anyOf: must have at least one of "email", "phone"',
    '#/age type: must be a whole number', '#/name required: is required'
  ])
})

t.test("a branch keeps Ajv's other keywords, and the app's messages", async (t) => {
  const server = { ajv: { customOptions: { ...ALL_ERRORS.ajv.customOptions, $data: true }, plugins: [ajvErrors] } }
  const branch = (kind, code) => ({
    ...tagged(kind, { code, list: { items: [{ pattern: `^${kind}` }] }, limit: { maximum: { $data: '1/most' } } }),
    patternProperties: { '^m': true },
    additionalProperties: false,
    dependencies: { list: { required: ['more'] } }
  })
  const anyOf = [
    branch('a', { maxLength: 1, errorMessage: 'Not an A' }),
    branch('b', { minLength: 9, errorMessage: 'Not a B' })
  ]
  const send = await validating(t, { anyOf: [...anyOf, { type: 'string', nullable: true }] }, { server })
  t.strictSame(linesOf(await send({ kind: 'b', code: 'xx', list: ['x'], other: 1, most: 7, limit: 8 })), [
    '#/code minLength: Not a B',
    '#/limit maximum: is too large',
    '#/list/0 pattern: must match the pattern "^b"',
    '#/more required: is required',
    '#/other additionalProperties: is not allowed'
  ])
})

t.test('the schema is found for each media type, and for the query', async (t) => {
  const nick = TypeBox0.Object({ nick: TypeBox0.Union([TypeBox0.String({ maxLength: 3 }), TypeBox0.Null()]) })
  const { Ajv, 'TypeBox 0.34': typeBox } = await validators()
  for (const { compiler: validatorCompiler } of [Ajv, typeBox]) {
    const { app } = await build(t)
    app.get('/', { schema: { querystring: nick }, validatorCompiler }, () => 'fine')
    app.post(
      '/',
      { schema: { body: { content: { 'application/json': { schema: nick } } } }, validatorCompiler },
      () => ''
    )
    for (const request of [{ query: { nick: 'longer' } }, { method: 'POST', payload: { nick: 'longer' } }]) {
      t.has(problemOf(await app.inject({ url: '/', ...request })).errors, [{ pointer: '#/nick', code: 'maxLength' }])
    }
  }
})

t.test('a deeply nested union is one entry, at its field while the budget lasts', async (t) => {
  const nested = (depth) => Array.from({ length: depth }).reduce((next) => ({ next }), { next: null, n: 'x' })
  for (const [name, { Type: T, ...validator }] of Object.entries(await validators())) {
    const node = (self) => T.Object({ n: T.Optional(T.Number()), next: T.Union([T.Null(), self]) })
    const zodNode = z.object({ n: z.number().optional(), get next () { return z.union([z.null(), zodNode]) } })
    const schema = T === undefined ? zodNode : T.Recursive?.(node) ?? T.Cyclic({ Node: node(T.Ref('Node')) }, 'Node')
    const shared = name === 'Ajv' ? [schema] : []
    const root = name === 'Ajv' ? { $ref: schema.$id } : schema
    const send = await validating(t, root, { ...validator, shared, server: serverOptions })
    t.strictSame(linesOf(await send(nested(50))), [`#${'/next'.repeat(50)}/n type: must be a number`], name)
    const { errors, omittedErrors } = await send(nested(300))
    t.equal(errors.length, 1, name)
    t.equal(errors[0].code, 'type', name)
    t.equal(omittedErrors, undefined, name)
    if (name !== 'Ajv') continue
    const cutShort = await send(nested(1500))
    t.equal(cutShort.errors.length, 1)
    t.equal(cutShort.errors[0].code, 'anyOf')
    t.equal(cutShort.omittedErrors, undefined)
  }
})

t.test('a branch is followed through allOf, tuples and $ref, or else the union is named', async (t) => {
  const short = { type: 'string', maxLength: 1 }
  const either = { anyOf: [{ required: ['a'] }, { required: ['b'] }] }
  const cases = [
    [
      { allOf: [{ anyOf: [{ const: 'xx' }, { const: 1 }] }, { anyOf: [short, { type: 'null' }] }] },
      'xx',
      [/^# maxLength/]
    ],
    [{ anyOf: [false, short] }, 'xx', [/^# maxLength/]],
    [{ anyOf: [{ type: 'object', nullable: true, not: { const: null } }, short] }, null, [/^# not/]],
    [{ anyOf: [{ type: 'array', items: [true], additionalItems: short }, short] }, [1, 'xx'], [/^#\/1 maxLength/]],
    [{ anyOf: [{ properties: { kind: { const: 'a' } }, ...either }, tagged('b', {})] }, {}, [`# ${ANY_FORM}`]],
    [
      { anyOf: [{ $ref: '#/more/a' }, short], more: { a: { $ref: '#/more/b' }, b: { type: 'array', minItems: 1 } } },
      [],
      [`# ${ANY_FORM}`]
    ],
    [
      {
        definitions: { a: { anyOf: [short, { type: 'object', properties: { a: { $ref: '#/definitions/a' } } }] } },
        $ref: '#/definitions/a'
      },
      { a: 'xx' },
      [/^#\/a maxLength/]
    ]
  ]
  for (const [schema, body, expected] of cases) {
    const lines = linesOf(await (await validating(t, schema))(body))
    const pattern = exactly({ count: expected.length, lines: expected })
    t.match({ count: lines.length, lines }, pattern, JSON.stringify(schema))
  }
})

t.test('a union that refers to itself', async (t) => {
  const schema = { anyOf: [{ type: 'string', maxLength: 1 }, { $ref: '#' }] }
  const issue = { keyword: 'anyOf', instancePath: '', schemaPath: '#/anyOf', params: {} }
  const send = await validating(t, schema, { compiler: () => () => ({ error: [issue] }) })
  t.strictSame(linesOf(await send('xx')), [`# ${ANY_FORM}`])
})

t.test('TypeBox: a branch is checked again through tuples and negations, but not through recursion', async (t) => {
  const { 'TypeBox 0.34': old, 'TypeBox 1.x': current } = await validators()
  const linesFor = async (schema, body, validator) => linesOf(await (await validating(t, schema, validator))(body))
  const T = TypeBox0
  const notListed = T.Object({ a: T.Not(T.Union([T.Literal(1), T.Literal(2)])), b: T.String({ minLength: 5 }) })
  t.strictSame(await linesFor(T.Union([notListed, T.Null()]), { a: 3, b: '' }, old), [`#/b ${TOO_SHORT}`])

  const tree = T.Recursive((This) => T.Object({
    below: T.Union([T.Null(), T.Array(T.Union([T.Object({ a: This }), T.Object({ b: This })]))])
  }))
  t.strictSame(await linesFor(tree, { below: [{}] }, old), [`#/below ${ANY_FORM}`])

  const pair = { type: 'array', prefixItems: [{ anyOf: [{ type: 'string', minLength: 5 }, { type: 'null' }] }] }
  t.strictSame(await linesFor(pair, [''], current), [`#/0 ${TOO_SHORT}`])
  t.strictSame(await linesFor({ if: true, then: { required: ['a'] } }, {}, current), [
    '# if: does not meet a condition that its other members set'
  ])
})

t.test('entries say what is wrong, once', async (t) => {
  const { Ajv, 'TypeBox 1.x': typeBox } = await validators()
  const cases = [
    [{ properties: { a: false } }, { a: 1 }, ['#/a false schema: is not allowed']],
    [{ not: { type: 'number' } }, 1, ['# not: matches a form that is not allowed']],
    [
      { uniqueItems: true },
      [1, 2, 1],
      [/^# uniqueItems: must not have duplicate items(, but items 0 and 2 are equal)?$/]
    ],
    [
      { dependencies: { a: ['b', 'c'] } },
      { a: 1, b: 1 },
      ['#/c dependencies: is required when a is present']
    ],
    [{ contains: { minimum: 5 } }, [1, 2], [/^# contains: must contain at least 1 matching item$/]],
    [{ allOf: [{ required: ['a'] }, { required: ['a'] }] }, {}, ['#/a required: is required']],
    [{ oneOf: [{ const: 'x' }, { minimum: 1 }, { maximum: 9 }] }, 5, [/^# oneOf: .* but matches more than one$/]],
    [{ oneOf: [{ minimum: 7 }, { maximum: 1 }] }, 5, ['# oneOf: must match exactly one of the allowed forms']]
  ]
  for (const { compiler } of [Ajv, typeBox]) {
    for (const [schema, body, expected] of cases) {
      const lines = linesOf(await (await validating(t, schema, { compiler }))(body))
      const pattern = exactly({ count: expected.length, lines: expected })
      t.match({ count: lines.length, lines }, pattern, JSON.stringify(schema))
    }
  }
})

const open = (properties, required = Object.keys(properties)) => ({ type: 'object', required, properties })
const closed = (...args) => ({ ...open(...args), additionalProperties: false })
const [TEXT, NUMBER] = [{ type: 'string' }, { type: 'number' }]

const AJV_MODES = {
  "Fastify's Ajv": { ajv: { customOptions: { strict: false } } },
  allErrors: { ajv: { customOptions: { strict: false, allErrors: true } } }
}

t.test('a branch needs evidence', async (t) => {
  const contact = (s) => s.union(s.object({ email: s.string() }), s.object({ phone: s.string() }))
  const idOrKind = (s) => s.union(
    s.object({ id: s.integer() }),
    ...['a', 'b'].map((k) => s.object({ k: s.literal(k), n: s.integer() }))
  )
  const versions = (s) =>
    s.union(s.object({ k: s.literal('a'), v: s.literal('v1') }), s.object({ k: s.literal('b') }))
  const nested = (s) => s.union(s.object({ a: s.string() }), s.object({ a: s.string(), b: s.string(), c: s.string() }))
  const cases = {
    'the one branch whose keys are there': [contact, { email: {} }, '#/x/email type: must be a string'],
    'the keys of both': [contact, { email: {}, phone: {} }, `#/x ${ANY_FORM}`],
    'the keys of neither': [contact, {}, `#/x ${ANY_FORM}`],
    'one branch is complete, and another knows more': [nested, { a: {}, b: '' }, `#/x ${ANY_FORM}`],
    'no branch of that type': [(s) => s.union(s.string(), s.null()), {}, '#/x anyOf: must be a string or null'],
    'types, in a union of its own': [
      (s) => s.union(
        s.null(),
        s.union(s.string(), s.array(s.null()))
      ), {}, '#/x anyOf: must be null, a string or an array'
    ],
    'an unknown tag, beside a branch without one': [
      idOrKind, { k: 'c', n: 'x' }, '#/x/k anyOf: must be one of "a", "b"'
    ],
    'a known tag, beside that branch': [idOrKind, { k: 'b' }, '#/x/n required: is required'],
    'a missing tag, beside that branch': [idOrKind, { n: 1 }, '#/x/k required: is required'],
    'that branch': [idOrKind, { id: 0 }, '#/x/id minimum: must be at least 1'],
    'no key at all': [idOrKind, {}, `#/x ${ANY_FORM}`],
    'a literal that is no tag': [versions, { k: 'a', v: 'v2' }, '#/x/v const: must be "v1"'],
    'numbers as tags': [
      (s) => s.union(...[1, 2].map((k) => s.object({ k: s.literal(k), [`n${k}`]: s.integer() }))),
      { k: 2 },
      '#/x/n2 required: is required'
    ]
  }
  const all = await validators()
  for (const [name, server] of Object.entries(AJV_MODES)) all[name] = { ...all.Ajv, server }
  for (const [name, { Type, ...validator }] of Object.entries(all)) {
    const s = buildersOf(Type)
    for (const [title, [makeSchema, x, expected]] of Object.entries(cases)) {
      const send = await validating(t, s.object({ x: makeSchema(s) }), validator)
      t.strictSame(linesOf(await send({ x })), [expected], `${name}: ${title}`)
    }
  }
})

t.test('what one branch converts or removes is not held against another', async (t) => {
  const k = (value) => ({ const: value })
  const dateTime = { type: 'string', format: 'date-time' }
  const dateTimeOrNull = { ...dateTime, type: ['string', 'null'] }
  const wrongNumber = ['#/n type: must be a number']
  const cases = {
    'a key that a later branch removes': [
      [closed({ k: k('a'), x: NUMBER, n: NUMBER }), closed({ k: k('b') }), closed({ k: k('c'), x: NUMBER })],
      { k: 'a', x: 1, n: 'x' },
      wrongNumber
    ],
    'a key that is missing, before such a branch': [
      [closed({ k: k('a'), x: NUMBER }), closed({ k: k('b') })], { k: 'a' }, ['#/x required: is required']
    ],
    'a key that an earlier branch removes': [
      [closed({ k: k('b') }), closed({ k: k('a'), x: NUMBER })], { k: 'a', x: 1 }, [`# ${ANY_FORM}`]
    ],
    'the same, further in': [
      [open({ in: closed({}), k: k('b') }), open({ k: k('a'), in: open({ x: NUMBER }) })],
      { k: 'a', in: { x: 1 } },
      [`# ${ANY_FORM}`]
    ],
    'a tag that an earlier branch removes': [
      [open({ in: closed({}), k: k('b') }), open({ k: k('a'), in: { anyOf: [tagged('c'), tagged('d')] } })],
      { k: 'a', in: { kind: 'c' } },
      [`#/in ${ANY_FORM}`]
    ],
    'null, which an earlier branch makes a number': [
      [open({ at: NUMBER, k: k('b') }), open({ at: { anyOf: [dateTime, { type: 'null' }] }, k: k('a') })],
      { k: 'a', at: null },
      [`# ${ANY_FORM}`]
    ],
    'null, which a later branch makes a string': [
      [open({ k: k('a'), at: { anyOf: [dateTime, { type: 'null' }] }, n: NUMBER }), open({ at: dateTime, k: k('b') })],
      { k: 'a', at: null, n: 'x' },
      wrongNumber
    ],
    'the same, under a list of types': [
      [open({ k: k('a'), at: dateTimeOrNull, n: NUMBER }), open({ at: dateTime, k: k('b') })],
      { k: 'a', at: null, n: 'x' },
      wrongNumber
    ],
    'a number as a tag, which a later branch makes a string': [
      [open({ k: k(1), n: NUMBER }), open({ k: { ...TEXT, ...k('b') } })], { k: 1, n: 'x' }, wrongNumber
    ],
    'a string, which a later branch makes a list': [
      [{ ...TEXT, maxLength: 3 }, { type: 'array', items: NUMBER }], 'longer', [`# ${ANY_FORM}`]
    ],
    'a number, which a later branch makes a string': [
      [{ ...NUMBER, minimum: 1 }, { ...TEXT, ...k('auto') }], 0, ['# minimum: must be at least 1']
    ]
  }
  // Ajv compiles a schema with a `$ref` of its own apart, and then names its keywords from `#`.
  const layouts = {
    inline: (anyOf) => ({ anyOf }),
    referenced: (branches, more = {}) => ({
      definitions: { any: {}, ...branches.map((branch) => ({ ...branch, ...more })) },
      anyOf: branches.map((_branch, index) => ({ $ref: `#/definitions/${index}` }))
    }),
    'compiled apart': (branches) => layouts.referenced(branches, { allOf: [{ $ref: '#/definitions/any' }] })
  }
  for (const [mode, server] of Object.entries(AJV_MODES)) {
    for (const [layout, toSchema] of Object.entries(layouts)) {
      for (const [title, [branches, body, expected]] of Object.entries(cases)) {
        const send = await validating(t, toSchema(branches), { server })
        t.strictSame(linesOf(await send(body)), expected, `${mode}, ${layout}: ${title}`)
      }
    }
  }
})

t.test('a list of one that Ajv has unpacked for an earlier branch is not told to be a list', async (t) => {
  const send = await validating(t, { anyOf: [{ type: 'null' }, { type: 'array' }] }, { server: {} })
  t.strictSame(linesOf(await send([{}])), [`# ${ANY_FORM}`])
})

t.test('a key is missed only if no earlier branch can have removed it', async (t) => {
  const bank = { kind: { const: 'bank' }, iban: TEXT }
  const card = closed({ kind: { const: 'card' }, number: TEXT })
  const missing = ['#/number required: is required']
  const cases = {
    'it has stopped at a key of its own': [closed(bank), {}, missing],
    'it has gone on': [closed(bank), { allErrors: true }, [`# ${ANY_FORM}`]],
    'nothing is removed': [closed(bank, []), { removeAdditional: false }, missing],
    'it is open': [open(bank, []), {}, missing],
    'every schema removes': [open(bank, []), { removeAdditional: 'all' }, [`# ${ANY_FORM}`]]
  }
  for (const [title, [first, customOptions, expected]] of Object.entries(cases)) {
    const send = await validating(t, { anyOf: [first, card] }, { server: { ajv: { customOptions } } })
    t.strictSame(linesOf(await send({ kind: 'card' })), expected, title)
  }
})

t.test("under Fastify's Ajv, one fault in a tagged union is never blamed on another member", async (t) => {
  const MEMBERS = {
    text: [TEXT, 'text'],
    number: [NUMBER, 1.5],
    nullable: [{ anyOf: [{ type: 'string', minLength: 2 }, { type: 'null' }] }, null],
    box: [closed({ n: NUMBER }), { n: 1 }]
  }
  const members = fc.dictionary(fc.constantFrom(...'pqr'), fc.constantFrom(...Object.keys(MEMBERS)), { minKeys: 1 })
  const branch = fc.record({ members, isClosed: fc.boolean() })
  const anyCase = fc.record({
    branches: fc.array(branch, { minLength: 2, maxLength: 4 }),
    pick: fc.nat(),
    fault: fc.constantFrom(undefined, [[], []]),
    mode: fc.constantFrom(...Object.keys(AJV_MODES))
  })
  const column = (members, index) =>
    Object.fromEntries(Object.entries<string>(members).map(([key, kind]) => [key, MEMBERS[kind][index]]))

  let exact = 0
  for (const { branches, pick, fault, mode } of fc.sample(anyCase, { seed: 9457, numRuns: 150 })) {
    const anyOf = branches.map(({ members, isClosed }, k) =>
      (isClosed ? closed : open)({ ...column(members, 0), k: { const: `k${k}` } }))
    const k = pick % branches.length
    const [key] = Object.keys(branches[k].members)
    const body = { ...column(branches[k].members, 1), k: `k${k}`, [key]: fault }
    const send = await validating(t, { anyOf }, { server: AJV_MODES[mode] })
    const { errors } = await send(body)
    const isTrue = ({ pointer, code }) => pointer === `#/${key}` && (code === 'required') === (fault === undefined)
    const untrue = errors.filter((entry) => !isTrue(entry) && entry.pointer !== '#')
    if (untrue.length > 0) t.fail(JSON.stringify({ mode, anyOf, body, untrue }))
    if (errors.some(isTrue)) exact++
  }
  t.ok(exact > 100, `${exact} of 150 name the member`)
})

t.test('TypeBox: a query is converted before a branch is checked', async (t) => {
  for (const name of ['TypeBox 0.34', 'TypeBox 1.x']) {
    const { Type: T, compiler: validatorCompiler } = (await validators())[name]
    const nullable = (schema) => T.Optional(T.Union([schema, T.Null()]))
    const querystring = T.Object({
      a: nullable(T.Array(T.Number())),
      b: nullable(T.Integer({ minimum: 1 })),
      c: nullable(T.Array(T.Union([T.Literal(1), T.Literal(2)]))),
      d: T.Optional(T.Union([T.String({ maxLength: 3 }), T.Number()]))
    })
    const { app } = await build(t)
    app.get('/', { schema: { querystring }, validatorCompiler }, () => 'fine')
    for (const [query, expected] of Object.entries({
      'a=1&a=x': '#/a/1 type: must be a number',
      'b=-1': '#/b minimum: must be at least 1',
      'c=1&c=3': '#/c/1 anyOf: must be one of 1, 2',
      'd=longer': '#/d maxLength: must have at most 3 characters'
    })) t.strictSame(linesOf(problemOf(await app.inject(`/?${query}`))), [expected], `${name}: ${query}`)
  }
})

t.test('TypeBox: a union that is too large to check again is one entry', async (t) => {
  const { 'TypeBox 0.34': typeBox } = await validators()
  const schema = TypeBox0.Union([TypeBox0.Array(TypeBox0.Number()), TypeBox0.Null()])
  const send = await validating(t, schema, typeBox)
  t.strictSame(linesOf(await send([...Array(1000).fill(1), 'x'])), ['#/1000 type: must be a number'])
  t.strictSame(linesOf(await send([...Array(50_000).fill(1), 'x'])), [`# ${ANY_FORM}`])
})

t.test('past the budget, each union of a long list is one entry', async (t) => {
  for (const [name, { Type, ...validator }] of Object.entries(await validators())) {
    if (name === 'TypeBox 1.x') continue
    const s = buildersOf(Type)
    const schema = s.array(s.union(s.null(), s.object({ a: s.integer() })))
    const send = await validating(t, schema, { ...validator, options: { validation: { maxErrors: 4000 } } })
    const { errors } = await send(Array(4000).fill({ a: 'x' }))
    t.equal(errors[0].pointer, '#/0/a', name)
    t.equal(errors.at(-1).pointer, '#/3999', name)
    t.equal(errors.length, 4000, name)
  }
  const nullable = (schema) => ({ anyOf: [{ type: 'null' }, schema] })
  const send = await validating(t, nullable({ type: 'array', items: nullable(open({ a: NUMBER })) }))
  t.equal((await send(Array(4000).fill({ a: 'x' }))).errors[0].pointer, '#/0/a')
})

t.test("Zod: a union without the route's schema, and under a locale", async (t) => {
  const { answer } = await thrower(t)
  const s = buildersOf(undefined)
  const linesFor = async (schema, value) => linesOf(await answer(validationError(schema.safeParse(value).error)))
  const versions = s.union(s.object({ k: s.literal('a'), v: s.literal('v1') }), s.object({ k: s.literal('b') }))
  const contact = s.union(s.object({ email: s.string() }), s.object({ phone: s.string() }))
  t.strictSame(await linesFor(versions, { k: 'a', v: 'v2' }), [`# ${ANY_FORM}`])
  t.strictSame(await linesFor(contact, { email: {} }), [`# ${ANY_FORM}`], 'the keys alone choose no branch')
  t.strictSame(await linesFor(payment(s), { kind: 'bank' }), ['#/iban required: is required'])
  const tagOrPhone = s.union(s.object({ k: s.literal('a') }), s.object({ phone: s.string() }))
  const validatorCompiler = () => (body) => ({ error: tagOrPhone.safeParse(body).error })
  const sendUnknown = await validating(t, {}, { compiler: validatorCompiler })
  t.strictSame(linesOf(await sendUnknown({})), [`# ${ANY_FORM}`], 'a key that was not sent is no matched tag')

  z.config(z.locales.de())
  t.teardown(() => z.config(z.locales.en()))
  const send = await validating(t, payment(s), (await validators()).Zod)
  t.match(linesOf(await send({ kind: 'card', number: 1 })), { length: 1, 0: /^#\/number type: Ungültige Eingabe/ })
})

t.test('allOf, patterns and records count when a branch is chosen', async (t) => {
  const either = { anyOf: [{ required: ['a'] }, { required: ['b'] }] }
  const cases = [
    [{ anyOf: [{ type: 'object', ...either }, { type: 'null' }] }, 1, ['# anyOf: must be an object or null']],
    [{ anyOf: [{ allOf: [true, open({ a: NUMBER })] }, TEXT] }, { a: 'x' }, ['#/a type: must be a number']],
    [
      { anyOf: [{ type: 'object', additionalProperties: TEXT }, open({ a: NUMBER })] },
      { b: 1 },
      ['#/b type: must be a string']
    ],
    [
      { anyOf: [{ type: 'object', patternProperties: { '^x-': TEXT } }, open({ a: NUMBER }, [])] },
      { 'x-a': 1, a: 'x' },
      [`# ${ANY_FORM}`]
    ]
  ]
  for (const [schema, body, expected] of cases) {
    t.strictSame(linesOf(await (await validating(t, schema))(body)), expected, JSON.stringify(schema))
  }

  const error = [{ keyword: 'maxLength', params: { limit: 1 } }, { keyword: 'anyOf' }]
  const nullable = { anyOf: [{ ...TEXT, maxLength: 1 }, { type: 'null' }] }
  const send = await validating(t, nullable, { compiler: () => () => ({ error }) })
  t.match(linesOf(await send('xx')), [/^# maxLength/], 'a validator that gives no schema paths')
})

t.test('a key that a later branch removes further in, where the paths look alike', async (t) => {
  const apart = (schema) => ({ ...schema, allOf: [{ $ref: '#/definitions/any' }] })
  const branch = (k, inner) => apart(open({ in: inner, k: { const: k }, n: NUMBER }))
  const branches = [branch('a', open({ x: NUMBER })), branch('b', closed({})), branch('c', open({ x: NUMBER }))]
  const anyOf = branches.map((_branch, index) => ({ $ref: `#/definitions/${index}` }))
  const send = await validating(t, { definitions: { any: {}, ...branches }, anyOf }, { server: {} })
  t.strictSame(linesOf(await send({ k: 'a', in: { x: 1 }, n: 'x' })), ['#/n type: must be a number'])
  t.strictSame(linesOf(await send({ k: 'a', in: {}, n: 1 })), ['#/in/x required: is required'])
})

t.test('failures after very many others are still counted', async (t) => {
  const items = { type: 'object', properties: { a: { anyOf: [TEXT, NUMBER] }, ab: NUMBER, c: { contains: TEXT } } }
  const send = await validating(t, { type: 'array', items })
  t.equal((await send(Array(3000).fill({ a: {}, ab: {}, c: [1] }))).omittedErrors, 8980)
})

t.test('Zod: lazy schemas, transforms and tags without the schema', async (t) => {
  const s = buildersOf(undefined)
  const versions = s.union(s.object({ k: s.literal('a'), v: s.literal('v1') }), s.object({ k: s.literal('b') }))
  const { Zod } = await validators()
  const sendLazy = await validating(t, z.lazy(() => z.record(z.string(), z.tuple([versions.optional()]))), Zod)
  t.strictSame(linesOf(await sendLazy({ x: [{ k: 'a', v: 'v2' }] })), ['#/x/0/v const: must be "v1"'])

  const sendRenamed = await validating(t, z.preprocess(({ old }: any) => ({ kind: old }), payment(s)), Zod)
  t.strictSame(linesOf(await sendRenamed({ old: 'bank' })), ['#/iban required: is required'])
  t.strictSame(linesOf(await sendRenamed({ old: 'cash' })), ['#/kind anyOf: must be one of "bank", "card"'])
})

t.test('of two tags that disagree, the one with a single value decides', async (t) => {
  const anyOf = [
    open({ unit: { enum: ['g', 'kg'] }, kind: { const: 'weight' } }),
    open({ unit: { enum: ['m', 'km'] }, kind: { const: 'length' } })
  ]
  const send = await validating(t, { anyOf })
  t.strictSame(linesOf(await send({ kind: 'weight', unit: 'm' })), ['#/unit enum: must be one of "g", "kg"'])
  t.strictSame(linesOf(await send({ kind: 'length', unit: 'g' })), ['#/unit enum: must be one of "m", "km"'])
})

t.test('Zod: a discriminated union beside a further branch', async (t) => {
  const { Zod } = await validators()
  for (const zod of [z, z3]) {
    const typed = (type, key) => zod.object({ type: zod.literal(type), [key]: zod.string() })
    const schema = zod.discriminatedUnion('type', [typed('card', 'number'), typed('paypal', 'email')])
      .or(typed('bank', 'iban'))
    const parse = () => (data) => schema.safeParse(data)
    const send = await validating(t, schema, zod === z ? Zod : { compiler: parse })
    t.strictSame(linesOf(await send({ type: 'bank' })), ['#/iban required: is required'])
    t.strictSame(linesOf(await send({ type: 'paypal' })), ['#/email required: is required'])
    t.strictSame(linesOf(await send({ type: 'cash' })), ['#/type anyOf: must be one of "card", "paypal", "bank"'])
    t.strictSame(linesOf(await send({})), ['#/type required: is required'])
  }
})

t.test('a branch that misses one key is likelier than one that refuses several', async (t) => {
  for (const [name, { Type, ...validator }] of Object.entries(await validators())) {
    const s = buildersOf(Type)
    const lists = s.object({ a: s.array(s.null()), b: s.array(s.null()) })
    const texts = s.object({ a: s.string(), b: s.string(), c: s.string() })
    const send = await validating(t, s.union(lists, texts), validator)
    t.strictSame(linesOf(await send({ a: '', b: '' })), ['#/c required: is required'], name)
  }
})

t.test('a literal that is refused does not outweigh a tag that matches', async (t) => {
  for (const [name, { Type, ...validator }] of Object.entries(await validators())) {
    const s = buildersOf(Type)
    const branch = (kind, mode) => s.object({ mode, kind: s.literal(kind) })
    const schema = s.union(branch('a', s.literal('auto')), branch('b', s.string()), branch('c', s.literal('auto')))
    const send = await validating(t, schema, validator)
    t.strictSame(linesOf(await send({ kind: 'c', mode: 'x' })), ['#/mode const: must be "auto"'], name)
  }
})

t.test('a tag that a later branch has made a list is still that tag', async (t) => {
  const text = open({ type: { enum: ['text'] }, text: TEXT })
  const image = open({ type: { enum: ['image'] }, url: TEXT })
  const lists = { type: 'object', additionalProperties: { type: 'array', items: TEXT } }
  const message = (role, content) => open({ role: { const: role }, content })
  const anyOf = [message('user', { oneOf: [text, image] }), message('tool', lists)]
  const send = await validating(t, { anyOf }, { server: AJV_MODES.allErrors })
  const lines = linesOf(await send({ role: 'user', content: { type: 'text' } }))
  t.strictSame(lines, ['#/content/text required: is required'])
})

/** Each branch is behind a `$ref` and has one of its own, so Ajv compiles it apart, and fills in its defaults. */
const apart = (keyword, branches) => ({
  definitions: { any: {}, ...branches.map((branch) => ({ ...branch, allOf: [{ $ref: '#/definitions/any' }] })) },
  [keyword]: branches.map((_branch, index) => ({ $ref: `#/definitions/${index}` }))
})

t.test('a tag that Ajv may have filled in does not choose the branch', async (t) => {
  const kind = (value) => ({ const: value, default: value })
  const branches = [open({ kind: kind('card'), number: NUMBER }), open({ kind: kind('bank'), iban: TEXT })]
  const noForm = '# oneOf: must match exactly one of the allowed forms'
  for (const server of Object.values(AJV_MODES)) {
    const send = await validating(t, apart('oneOf', branches), { server })
    for (const [body, expected] of [
      [{ iban: 'DE1' }, '#/kind const: must be "bank"'],
      [{}, noForm],
      [{ number: 'x', kind: 'card' }, '#/number type: must be a number'],
      [{ kind: 'card', iban: 'DE1' }, '#/number required: is required'],
      [{ kind: 'bank' }, '#/iban required: is required']
    ]) t.strictSame(linesOf(await send(body)), [expected], JSON.stringify(body))
  }
  const withoutDefaults = { ajv: { customOptions: { useDefaults: false } } }
  const inPlace = [{ oneOf: branches }, AJV_MODES.allErrors]
  for (const [schema, server] of [[apart('oneOf', branches), withoutDefaults], inPlace]) {
    const send = await validating(t, schema, { server })
    t.strictSame(linesOf(await send({ kind: 'card' })), ['#/number required: is required'], 'nothing is filled in')
  }
})

t.test('a branch is not chosen for knowing all the keys that it has left', async (t) => {
  const anyOf = [open({ name: TEXT, n: NUMBER }), closed({ n: { type: 'object' } })]
  for (const server of Object.values(AJV_MODES)) {
    t.strictSame(linesOf(await (await validating(t, { anyOf }, { server }))({ name: 'a', n: 'x' })), [`# ${ANY_FORM}`])
  }
})

t.test('a type beside a union is all that is said of a value of another type', async (t) => {
  const oneOf = [{ required: ['a'] }, { required: ['b'] }]
  const formats = [{ format: 'email' }, { format: 'uuid' }]
  const { 'TypeBox 1.x': typeBox } = await validators()
  for (const validator of [...Object.values(AJV_MODES).map((server) => ({ server })), typeBox]) {
    for (const [schema, body, type] of [
      [{ type: 'object', oneOf }, 'text', 'an object'],
      [{ type: 'object', properties: { a: TEXT }, oneOf }, 'text', 'an object'],
      [{ allOf: [{ oneOf }, { type: 'object' }] }, 'text', 'an object'],
      [{ type: 'string', oneOf: formats }, {}, 'a string']
    ]) {
      const send = await validating(t, open({ x: schema }), validator)
      t.strictSame(linesOf(await send({ x: body })), [`#/x type: must be ${type}`], JSON.stringify(schema))
    }
  }
})

t.test('a scalar or a list of it, which Ajv converts into each other, is named as the field', async (t) => {
  const list = (items) => ({ type: 'array', items })
  const email = { type: 'string', format: 'email' }
  const values = { enum: ['a', 'b'] }
  const literals = { anyOf: [{ const: 'a' }, { const: 'b' }] }
  for (const server of Object.values(AJV_MODES)) {
    for (const [branches, e, expected] of [
      [[email, list(email)], 'x', '#/e format: must be a valid email address'],
      [[email, list(email)], ['a@b.example', 'x'], '#/e/1 format: must be a valid email address'],
      [[values, list(values)], 'x', '#/e enum: must be one of "a", "b"'],
      [[literals, list(literals)], 'x', '#/e anyOf: must be one of "a", "b"'],
      [[NUMBER, list(NUMBER), { type: 'null' }], 'x', /^#\/e anyOf: must be (a number or null|null or a number)$/],
      [[NUMBER, list(email)], 'x', `#/e ${ANY_FORM}`],
      [[NUMBER, { ...list(NUMBER), minItems: 2 }], 'x', /^#\/e anyOf/],
      [[{ type: 'null' }, { type: 'object' }, list(NUMBER)], [1, 'x'], '#/e/1 type: must be a number']
    ]) {
      for (const anyOf of [branches, branches.toReversed()]) {
        const lines = linesOf(await (await validating(t, open({ e: { anyOf } }), { server }))({ e }))
        t.match({ ...lines, length: lines.length }, exactly({ 0: expected, length: 1 }), JSON.stringify(anyOf))
      }
    }
    const send = await validating(t, { anyOf: [NUMBER, list(NUMBER)] }, { server })
    t.strictSame(linesOf(await send([[[], []]])), [`# ${ANY_FORM}`], 'Ajv checks the inner list in place of the outer')
  }
})

t.test('in a query, one id or several name the format, and a lone value stays private', async (t) => {
  for (const [name, { Type: T, compiler: validatorCompiler }] of Object.entries(await validators())) {
    const oneOrMany = (item) => T === undefined ? item.or(z.array(item)) : T.Union([item, T.Array(item)])
    const querystring = T === undefined
      ? z.object({ id: oneOrMany(z.email()), key: oneOrMany(z.literal(SECRET)) }).partial()
      : T.Partial(T.Object({ id: oneOrMany(T.String({ format: 'email' })), key: oneOrMany(T.Literal(SECRET)) }))
    const { app } = await build(t)
    app.get('/', { schema: { querystring }, validatorCompiler }, () => 'fine')
    t.strictSame(linesOf(problemOf(await app.inject('/?id=x'))), ['#/id format: must be a valid email address'], name)
    t.equal(problemOf(await app.inject('/?key=x')).errors[0].pointer, '#/key', name)
  }
})

t.test('values beside a scalar type are all named', async (t) => {
  const all = await validators()
  for (const [name, server] of Object.entries(AJV_MODES)) all[name] = { ...all.Ajv, server }
  for (const [name, { Type, ...validator }] of Object.entries(all)) {
    const s = buildersOf(Type)
    // Zod reports an integer as a number.
    const integer = name === 'Zod' ? 'a number' : 'a whole number'
    for (const [schema, expected] of [
      [s.union(s.integer(), s.literal('auto')), `"auto" or ${integer}`],
      [s.union(s.union(s.oneOf(['a', 'b']), s.integer()), s.null()), `"a", "b", ${integer} or null`]
    ]) {
      const send = await validating(t, s.object({ x: schema }), validator)
      t.strictSame(linesOf(await send({ x: 'x' })), [`#/x anyOf: must be ${expected}`], name)
    }
  }
})

t.test('keys of which one is needed are all named', async (t) => {
  const either = [{ required: ['email'] }, { required: ['phone'] }]
  const noForm = '# oneOf: must match exactly one of the allowed forms'
  for (const server of Object.values(AJV_MODES)) {
    for (const [oneOf, body, expected] of [
      [either, {}, '# oneOf: must have exactly one of "email", "phone"'],
      [either, { email: 1, phone: 1 }, `${noForm}, but matches more than one`],
      [[{ required: ['email'] }, { required: ['phone', 'country'] }], {}, noForm]
    ]) t.strictSame(linesOf(await (await validating(t, { oneOf }, { server }))(body)), [expected])
  }
  const send = await validating(t, { anyOf: either }, (await validators())['TypeBox 1.x'])
  t.strictSame(linesOf(await send({})), ['# anyOf: must have at least one of "email", "phone"'])

  const contact = { type: 'object', anyOf: either }
  const anyOf = [open({ in: closed({}), k: { const: 'b' } }), open({ k: { const: 'a' }, in: contact })]
  const lines = linesOf(await (await validating(t, { anyOf }, { server: {} }))({ k: 'a', in: { email: 1 } }))
  t.strictSame(lines, [`#/in ${ANY_FORM}`], 'an earlier branch has removed the key')
})

t.test('Zod: a closed branch that Zod has picked by itself is not trusted against the keys of another', async (t) => {
  const { Zod } = await validators()
  const short = z.strictObject({ id: z.email() })
  const long = z.object({ id: z.string(), n: z.number() })
  const tagged = ['a', 'b'].map((kind) => z.strictObject({ kind: z.literal(kind), [kind]: z.string().optional() }))
  for (const [x, value, expected] of [
    [short.or(long), { id: 'x', n: 'x' }, [`#/x ${ANY_FORM}`]],
    [short.or(z.record(z.string(), z.null())), { id: 'x', n: 1 }, [`#/x ${ANY_FORM}`]],
    [short.or(long), { id: 'a@b.example', other: 1 }, ['#/x/other additionalProperties: is not allowed']],
    [z.discriminatedUnion('kind', tagged), { kind: 'a', b: '' }, ['#/x/b additionalProperties: is not allowed']]
  ]) {
    const send = await validating(t, z.object({ x, xy: z.string() }), Zod)
    t.strictSame(linesOf(await send({ x: value })), [...expected, '#/xy required: is required'])
  }
})

t.test('a union beside one that has no branch to blame is followed all the same', async (t) => {
  const vague = { anyOf: [open({ a: TEXT }), open({ b: TEXT })] }
  const never = { $ref: '#/definitions/never' }
  const tags = { anyOf: [never, tagged('c', { n: NUMBER }), open({ kind: { const: 'd' }, m: TEXT })] }
  const send = await validating(t, { allOf: [vague, tags], definitions: { never: false } })
  t.strictSame(linesOf(await send({ kind: 'c', n: 'x' })), [`# ${ANY_FORM}`, '#/n type: must be a number'])
})

t.test('an object that a later branch has removed is not told to be an object', async (t) => {
  const contact = { type: 'object', oneOf: [{ required: ['email'] }, { required: ['phone'] }] }
  const anyOf = [open({ k: { const: 'a' }, contact }), closed({ k: { const: 'b' } })]
  for (const server of Object.values(AJV_MODES)) {
    const lines = linesOf(await (await validating(t, { anyOf }, { server }))({ k: 'a', contact: {} }))
    t.strictSame(lines, ['#/contact oneOf: must match exactly one of the allowed forms'])
  }
})

t.test("trying out an async compiler of the app's leaves no rejection behind", async (t) => {
  const ajv = new Ajv({ strict: false })
  const compiler = ({ schema }) => ajv.compile({ ...schema, $async: true })
  const send = await validating(t, { anyOf: [open({ n: NUMBER }), { type: 'null' }] }, { compiler })
  t.strictSame(linesOf(await send({ n: 'x' })), ['#/n type: must be a number'])
})

t.test('a tag allows only the values that all of its schemas allow', async (t) => {
  const n = { type: 'integer' }
  const both = { enum: ['a', 'b'] }
  const narrowed = (k) => ({ enum: [k], allOf: [both] })
  const unionOf = (toBranch) =>
    ({ oneOf: ['a', 'b'].map((k) => ({ type: 'object', required: ['k'], ...toBranch(k) })) })
  for (const server of Object.values(AJV_MODES)) {
    for (const [schema, x, expected] of [
      [
        unionOf((k) => ({ properties: { k: narrowed(k), n } })),
        { k: 'a', n: 'x' },
        '#/x/n type: must be a whole number'
      ],
      [{ oneOf: [narrowed('a'), { type: 'null' }] }, 'b', '#/x oneOf: must be one of "a", null'],
      [
        unionOf((k) => ({ allOf: [{ properties: { k: both } }], properties: { k: { const: k }, n } })),
        { k: 'a', n: 'x' },
        '#/x/n type: must be a whole number'
      ]
    ]) {
      const send = await validating(t, { type: 'object', properties: { x: schema } }, { server })
      t.strictSame(linesOf(await send({ x })), [expected])
    }
  }
})

t.test('a fault in a list is found after a later branch has removed the list', async (t) => {
  const closed = (properties) =>
    ({ type: 'object', required: Object.keys(properties), properties, additionalProperties: false })
  const l = { type: 'array', items: { type: 'object', properties: { n: { type: 'integer' } } } }
  for (const server of Object.values(AJV_MODES)) {
    const oneOf = [closed({ k: { const: 'a' }, l }), closed({ k: { const: 'b' } })]
    const send = await validating(t, { oneOf }, { server })
    t.strictSame(linesOf(await send({ k: 'a', l: [{ n: 'x' }] })), ['#/l/0/n type: must be a whole number'])
  }
})

t.test("a tag's values are not listed if a branch that the body resembles accepts other values", async (t) => {
  const object = (key, properties) => ({ type: 'object', required: [key], properties: { [key]: {}, ...properties } })
  const tagged = [object('x', { k: { const: 'a' } }), object('y', { k: { const: 'b' }, data: { type: 'string' } })]
  for (const server of Object.values(AJV_MODES)) {
    for (const k of [{}, { k: { not: { enum: ['a', 'b'] } } }]) {
      const oneOf = [...tagged, object('load', { data: { type: 'object' }, ...k })]
      const send = await validating(t, { oneOf }, { server })
      t.match(linesOf(await send({ k: 't', data: {} })), [/^(#\/load required|# oneOf): /])
      t.match(linesOf(await send({ k: 't', y: 1, data: {} })), [/^(#\/load required|# oneOf): /])
    }
  }
})

t.test("the same applies to Zod's discriminated union inside a union", async (t) => {
  const tagged = z.discriminatedUnion('k', ['a', 'b'].map((k) => z.object({ k: z.literal(k), data: z.boolean() })))
  const send = await validating(t, z.union([tagged, z.object({ data: z.string() })]), (await validators()).Zod)
  t.strictSame(linesOf(await send({ k: 't', data: true })), [`# ${ANY_FORM}`])
})

t.test('a member that was sent is not called missing after a later branch has removed it', async (t) => {
  const ref = (name) => ({ $ref: `#/definitions/${name}` })
  const object = (properties) => ({ type: 'object', required: Object.keys(properties), properties })
  const definitions = {
    a: object({ k: { const: 'a' }, p: ref('p') }),
    b: object({ k: { const: 'b' }, p: ref('p') }),
    p: { anyOf: [object({ x: ref('n') }), { ...object({ x: ref('n') }), minProperties: 1 }] },
    n: { type: 'integer' }
  }
  const oneOf = [ref('a'), { ...object({ k: { const: 'c' } }), additionalProperties: false }, ref('b')]
  const send = await validating(t, { oneOf, definitions }, { server: AJV_MODES.allErrors })
  t.strictSame(linesOf(await send({ k: 'a', p: { x: 'x' } })), [`#/p ${ANY_FORM}`])
})

t.test("a key that Zod's strict branch rejects counts against that branch", async (t) => {
  const members = { n: z.string(), m: z.string() }
  const schema = z.union([z.strictObject(members), z.object(members)])
  const send = await validating(t, schema, (await validators()).Zod)
  t.strictSame(linesOf(await send({ m: 'x', extra: 1 })), ['#/n required: is required'])
})
