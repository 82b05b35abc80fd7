import fc from 'fast-check'
import Joi from 'joi'
import t from 'tap'
import * as v from 'valibot'
import * as yup from 'yup'
import { z as z4 } from 'zod'
import { z as z3 } from 'zod/v3'
import { build, problemOf } from '../support/app'
import { standardCompiler, zodCompiler } from '../support/other-validators'
import { ALL_ERRORS, linesOf, validating } from '../support/validating'
import { validators } from '../support/validators'

// These tests count the plugin's work, and never measure its time.

const MAX_TEXT_LENGTH = 4000
const MAX_GETTER_CALLS = 200
const LONG = 30_000

const repeated = (piece) => piece.repeat(Math.ceil(LONG / piece.length))
const joiCompiler = ({ schema }) => (data) => schema.validate(data, { abortEarly: false })
const yupCompiler = ({ schema }) => (data) => schema.validate(data, { abortEarly: false, strict: true })

const NODE = { $ref: '#/definitions/node' }
const DIGITS = { type: 'string', pattern: '^\\d+$' }

const zodTree = (z) => (counted) => {
  const node = () => z.lazy(counted(() => z.union([
    z.string().regex(/^\d+$/),
    z.strictObject({ kind: z.enum(['a', 'b']) }),
    z.record(z.string(), node()),
    z.array(z.any()).transform(([first]) => first).pipe(node())
  ])))
  return node()
}

/** For each validator: a recursive schema, and its compiler. */
async function setups () {
  const { 'TypeBox 0.34': typeBox0, 'TypeBox 1.x': typeBox1, Zod } = await validators()
  const arkTree = ({ scope }) => () =>
    scope({ node: { '[string]': 'node | string.digits', 'kind?': "'a' | 'b'" } }).export().node
  const closed = { additionalProperties: false }
  const typeBoxNode = (T, inner) => T.Union([T.String(DIGITS), T.Record(T.String(), inner, closed)])
  const anyOf = [DIGITS, { type: 'object', additionalProperties: NODE }]
  return {
    Ajv: [() => ({ ...NODE, definitions: { node: { anyOf } } })],
    'TypeBox 0.34': [() => typeBox0.Type.Recursive((node) => typeBoxNode(typeBox0.Type, node)), typeBox0.compiler],
    'TypeBox 1.x': [
      () => typeBox1.Type.Cyclic({ Node: typeBoxNode(typeBox1.Type, typeBox1.Type.Ref('Node')) }, 'Node'),
      typeBox1.compiler
    ],
    'Zod 3': [zodTree(z3), zodCompiler],
    'Zod 4': [zodTree(z4), zodCompiler],
    'the Zod provider': [zodTree(z4), Zod.compiler],
    Joi: [() => {
      const node = (depth) => depth === 0
        ? Joi.object({})
        : Joi.alternatives(Joi.string().pattern(/^\d+$/), Joi.object().pattern(/^/, node(depth - 1)))
      return node(2)
    }, joiCompiler],
    Yup: [(counted) => {
      const node = () => yup.lazy(counted((value) => typeof value === 'object'
        ? yup.object(Object.fromEntries(Object.keys(value).map((key) => [key, node()])))
        : yup.number()))
      return node()
    }, yupCompiler],
    Valibot: [(counted) => {
      const node = () => v.lazy(counted(() => v.union([v.literal('1'), v.record(v.string(), node())])))
      return node()
    }, standardCompiler],
    'ArkType 2': [arkTree(await import('arktype-2')), standardCompiler],
    'ArkType 3': [arkTree(await import('arktype')), standardCompiler]
  }
}

/** An app that counts what happens between the validator's failure and the response. */
async function counting (t, makeSchema, validatorCompiler) {
  const { app, warnings } = await build(t, {}, ALL_ERRORS)
  const { exec } = RegExp.prototype
  let work
  const counted = (make) => (value) => {
    if (work !== undefined && ++work.getterCalls > 10 * MAX_GETTER_CALLS) throw new Error('Too many schemas')
    return make(value)
  }
  app.addHook('onError', async () => {
    work = { getterCalls: 0, longestSearched: 0 }
    // eslint-disable-next-line no-extend-native
    RegExp.prototype.exec = function (text) {
      // The linter checks that a pattern is linear at one position. Without `^`, it is tried at every position.
      // TypeBox itself searches for one character, to escape it.
      const isHarmless = exec.call(/^\(?\^|^\\?.$/, this.source) !== null
      if (!isHarmless) work.longestSearched = Math.max(work.longestSearched, String(text).length)
      return exec.call(this, text)
    }
  })
  // eslint-disable-next-line no-extend-native
  app.addHook('onSend', async () => { RegExp.prototype.exec = exec })
  app.post('/', { schema: { body: makeSchema(counted) }, validatorCompiler }, () => 'fine')
  return async (payload) => {
    work = undefined
    const response = await app.inject({ method: 'POST', url: '/', payload })
    return { problem: problemOf(response), size: response.rawPayload.length, warnings: warnings(), ...work }
  }
}

const PATH_SYNTAX = ['/', '~1', '.', '[', '["', '"]', '[0]', '/properties', '/anyOf/0', '\n    at ']
const WORDS = [' with value ', ') must be [', 'Expected ', ' must be at least ']

t.test("no pattern searches a client's long text, and no getter runs without limit", async (t) => {
  for (const [name, [makeSchema, compiler]] of Object.entries<any>(await setups())) {
    const post = await counting(t, makeSchema, compiler)
    // The validator's own messages show which words its adapter looks for.
    const plain = compiler?.({ schema: makeSchema((make) => make), httpPart: 'body' })
    const result = await Promise.resolve(plain?.({ key: { inner: 'x', more: { deep: 'x' } } })).catch((error) => error)
    const source = result?.error ?? result
    const messages = [...source?.details ?? source?.issues ?? source?.inner ?? source ?? []].map((one) => one.message)
    const message = fc.constantFrom('must match the pattern "', ...messages)
    const part = fc.tuple(message, fc.nat(40), fc.integer({ min: 1, max: 20 }))
      .map(([text, start, length]) => text.slice(start % text.length).slice(0, length))
    const text = fc.oneof(fc.constantFrom(...PATH_SYNTAX, ...WORDS), part).map(repeated)
    const keys = fc.array(fc.oneof(text, text, fc.constant('kind')), { minLength: 1, maxLength: 3 })
    const bodies = fc.sample(fc.tuple(keys, text), { seed: 48, numRuns: 25 })
      .map(([path, leaf]) => path.reduce((inner, key) => ({ [key]: inner }), `x${leaf}`))

    const results = []
    for (const body of bodies) results.push(await post(body))
    const most = (measure) => Math.max(...results.map((one) => one[measure]))
    t.strictSame([...new Set(results.map(({ problem }) => problem.status))], [400], name)
    t.strictSame(results.at(-1).warnings, [], name)
    t.ok(most('longestSearched') <= MAX_TEXT_LENGTH + 1, `${name}: searched ${most('longestSearched')} characters`)
    t.ok(most('getterCalls') <= MAX_GETTER_CALLS, `${name}: ${most('getterCalls')} getter calls`)
    t.ok(most('size') < 32 * 1024, name)
  }
})

t.test('a message above the limit is never sent, and a path above it points at a parent', async (t) => {
  const own = Joi.object({ pin: Joi.string().max(4).messages({ 'string.max': '{{#value}} is too long' }) })
  const postPin = await validating(t, own, { compiler: joiCompiler })
  t.match((await postPin({ pin: 'x'.repeat(MAX_TEXT_LENGTH - 12) })).errors[0].detail, /^x{199}…$/)
  t.strictSame(
    linesOf(await postPin({ pin: 'x'.repeat(MAX_TEXT_LENGTH - 11) })),
    ['#/pin maxLength: must have at most 4 characters']
  )

  const { Yup: [makeSchema] } = await setups()
  const post = await validating(t, makeSchema((make) => make), { compiler: yupCompiler })
  const pointerFor = async (key) => (await post({ a: { b: { [key]: 'x' } } })).errors[0].pointer
  for (const piece of ['["', 'c["', 'c[', 'c.', 'c']) t.match(await pointerFor(repeated(piece)), /^#\/a(\/b)?$/, piece)
  t.equal(await pointerFor('filter[status]'), '#/a/b/filter%5Bstatus%5D')
})

for (const [name, z] of [['Zod 3', z3], ['Zod 4', z4]] as any) {
  const ANY_FORM = '# anyOf: must match one of the allowed forms'
  const nest = (depth, wrap, leaf) => Array.from({ length: depth }).reduce(wrap, leaf)

  t.test(`${name}: a schema without end is read within the budget, in each request`, async (t) => {
    const cases: any[] = [
      [(counted) => {
        const node = () => z.lazy(counted(() => z.union([
          z.object({ name: z.string().min(2) }),
          z.string().transform(JSON.parse).pipe(node())
        ])))
        return node()
      }, { name: 'a' }, /^#\/name minLength/],
      [(counted) => {
        const node = () => z.lazy(counted(() => z.union([
          z.string().min(2), z.tuple([z.literal('neg'), node()]), z.tuple([z.literal('+'), node(), node()])
        ])))
        return node()
      }, nest(18, (inner) => ['neg', inner], 'x'), /^#(\/1){18} minLength/],
      ...[
        (counted, node) => z.object({ a: z.lazy(counted(node)).optional() }),
        (counted, node) => z.object({ get a () { return counted(node)().optional() } })
      ].map((branch) => [(counted) => {
        const node = () => z.union([branch(counted, node), branch(counted, node)])
        const path = Array(28).fill('a')
        return node().superRefine((_, context) => context.addIssue({ code: 'custom', message: 'Invalid input', path }))
      }, {}, /^#(\/a){28} custom/])
    ]
    for (const [makeSchema, body, line] of cases) {
      const post = await counting(t, makeSchema, zodCompiler)
      const results = [await post(body), await post(body), await post(body)]
      t.match(linesOf(results[0].problem), { length: 1, 0: line })
      t.strictSame(results[2].warnings, [])
      // One getter of Zod 4 may call another.
      t.ok(results[0].getterCalls <= 2 * MAX_GETTER_CALLS, `${results[0].getterCalls} getter calls`)
      t.ok(results[2].getterCalls <= results[0].getterCalls)
    }
  })

  t.test(`${name}: once the budget is spent, only the type chooses a branch`, async (t) => {
    const endless = () => z.lazy(() => z.union([z.number(), z.string().pipe(endless())]))
    const tagged = (kind) => z.object({ kind: z.literal(kind), size: z.number() })
    const linesWith = async (third) => {
      const post = await validating(t, z.union([tagged('a'), tagged('b'), third]), { compiler: zodCompiler })
      return linesOf(await post({ kind: 'a', size: 'x' }))
    }
    t.strictSame(await linesWith(z.number()), ['#/size type: must be a number'])
    t.strictSame(await linesWith(endless()), [ANY_FORM])
  })
}

t.test('TypeBox never runs a pattern or a format on a string that is too long', async (t) => {
  const { Type: T, compiler } = (await validators())['TypeBox 0.34']
  const text = '@'.repeat(300)
  const searched = []
  const { exec } = RegExp.prototype
  t.capture(RegExp.prototype, 'exec', function (subject) {
    if (subject === text) searched.push(this)
    return exec.call(this, subject)
  })
  require('@sinclair/typebox').FormatRegistry.Set('spaced', (subject) => /\s/.test(subject))
  const limited = T.String({ maxLength: 254 })
  const nullable = (schema) => T.Union([schema, T.Null()])
  const pattern = T.String({ pattern: '^\\S+@\\S+\\.\\S+$' })
  for (const schema of [
    { ...pattern, maxLength: 254 },
    T.String({ maxLength: 254, format: 'spaced' }),
    T.RegExp(/\s/, { maxLength: 254 }),
    T.Intersect([limited, pattern]),
    T.Intersect([limited, T.Not(pattern)]),
    T.Intersect([limited, T.Union([pattern, T.String({ format: 'spaced' })])])
  ]) {
    const post = await validating(t, nullable(T.Object({ to: T.Array(nullable(schema)) })), { compiler })
    t.match(linesOf(await post({ to: [text] })), { length: 1, 0: /^#\/to\/0 (maxLength|anyOf)/ })
  }
  t.strictSame(searched, [])
  const post = await validating(t, nullable({ ...pattern, maxLength: 254 }), { compiler })
  t.match(linesOf(await post('@')), [/^# pattern/])
})

t.test('a pattern for keys does not run on a long key that the validator has refused', async (t) => {
  const key = '@'.repeat(501)
  const { exec } = RegExp.prototype
  let searches = 0
  t.capture(RegExp.prototype, 'exec', function (subject) {
    if (subject === key) searches++
    return exec.call(this, subject)
  })
  const byMail = { type: 'object', propertyNames: { maxLength: 254 }, patternProperties: { '^\\S+@\\S+\\.': DIGITS } }
  const post = await validating(t, { anyOf: [byMail, { type: 'null' }] }, { server: {} })
  t.strictSame([linesOf(await post({ [key]: '1' })), searches], [['# propertyNames: is not an allowed name'], 0])
})

t.test('if the budget ends while branches are compared, none is chosen by what was read until then', async (t) => {
  const lazyLiteral = (depth) => depth === 0 ? z3.literal('a') : z3.lazy(() => lazyLiteral(depth - 1))
  const linesWith = async (depth) => {
    const [a, b] = [lazyLiteral(depth), z3.literal('b')].map((kind) => z3.object({ kind, size: z3.number() }))
    return linesOf(await (await validating(t, z3.union([a, b]), { compiler: zodCompiler }))({ kind: 'a', size: 'x' }))
  }
  t.strictSame(await linesWith(MAX_GETTER_CALLS), ['#/size type: must be a number'])
  t.strictSame(await linesWith(MAX_GETTER_CALLS + 1), ['# anyOf: must match one of the allowed forms'])
})
