import t from 'tap'
import { z } from 'zod'
import { build, errorWith, problemOf } from '../support/app'
import { ALL_ERRORS, entry, linesOf } from '../support/validating'
import { validators } from '../support/validators'

const ANY_FORM = 'anyOf: must match one of the allowed forms'

const NODE = { $ref: '#/definitions/node' }
const nodeWith = (properties) => ({ ...NODE, definitions: { node: { type: 'object', properties } } })

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const withKeys = (count, keyOf, value) => Object.fromEntries(times(count, (index) => [keyOf(index), value]))
const nest = (depth, inner) => times(depth, () => 0).reduce((c) => ({ c }), inner)

/** Counts how often the keys of the object are listed, and how often one key is looked up. */
function counted (object, reads) {
  return new Proxy(object, {
    ownKeys (target) {
      reads.listings++
      return Reflect.ownKeys(target)
    },
    getOwnPropertyDescriptor (target, key) {
      if (!Object.hasOwn(target, key)) reads.misses++
      return Reflect.getOwnPropertyDescriptor(target, key)
    }
  })
}

/** The problem for a body that is not parsed, so that it may contain a proxy. The plugin must not warn. */
async function problemFor (t, schema, body, { compiler = undefined, server = {} } = {}) {
  const { app, warnings } = await build(t, {}, server)
  const preValidation = async (request) => { request.body = body }
  app.post('/', { schema: { body: schema }, validatorCompiler: compiler, preValidation }, () => 'never')
  const problem = problemOf(await app.inject({ method: 'POST', url: '/' }))
  t.strictSame(warnings(), [])
  return problem
}

t.test("Ajv's unions are followed 600 levels deep, and a deeper one is one entry", async (t) => {
  const text = { type: 'string', minLength: 3 }
  const inUnions = nodeWith({ v: text, c: { anyOf: [NODE, { type: 'null' }] } })
  const aboveUnion = nodeWith({ v: { anyOf: [text, { type: 'object' }] }, c: NODE })
  const pointer = `#${'/c'.repeat(249)}`
  for (const schema of [inUnions, aboveUnion]) {
    for (const server of [{}, ALL_ERRORS]) {
      for (const [depth, code] of [[598, 'minLength'], [599, 'anyOf'], [1200, 'anyOf'], [2000, 'anyOf']]) {
        const { errors, omittedErrors } = await problemFor(t, schema, nest(depth, { v: 'x' }), { server })
        const found = { entries: errors.map(({ pointer, code }) => [pointer, code]), omittedErrors }
        t.strictSame(found, { entries: [[pointer, code]], omittedErrors: undefined }, `${depth} deep`)
      }
    }
  }
})

t.test('a deep failure outside any union is still listed', async (t) => {
  const union = { anyOf: [{ type: 'array' }, { type: 'object' }] }
  const schema = nodeWith({ u: union, n: { type: 'number' }, c: NODE })
  const { errors } = await problemFor(t, schema, { u: 1, ...nest(2000, { n: 'x' }) }, { server: ALL_ERRORS })
  t.strictSame(errors.map(({ code }) => code), ['anyOf', 'type'])
})

t.test('TypeBox does not check a value again that is nested too deeply', async (t) => {
  const { Type, compiler } = (await validators())['TypeBox 0.34']
  const schema = Type.Union([Type.Null(), Type.Object({ n: Type.Number() })])
  for (const [depth, line] of [[598, '#/n type: must be a number'], [599, `# ${ANY_FORM}`]]) {
    t.strictSame(linesOf(await problemFor(t, schema, { n: 'x', c: nest(depth, {}) }, { compiler })), [line])
  }
})

t.test('a deep path uses up the budget for unions sooner', async (t) => {
  const { Zod, 'TypeBox 0.34': { Type: T, compiler } } = await validators()
  let builds = 0
  const inZod = z.lazy(() => {
    builds++
    const item = z.union([z.null(), z.object({ a: z.number(), b: z.number() })])
    return z.object({ c: inZod.optional(), items: z.array(item).optional() })
  })
  const item = T.Union([T.Null(), T.Object({ a: T.Number(), b: T.Number() })])
  const inTypeBox = T.Recursive((node) => T.Object({ c: T.Optional(node), items: T.Optional(T.Array(item)) }))
  // A union that is explained gives two entries, and any other gives one.
  for (const [schema, options] of [[inZod, Zod], [inTypeBox, { compiler }]]) {
    const body = { items: times(300, () => ({})) }
    t.equal((await problemFor(t, schema, nest(5, body), options)).omittedErrors, 600 - 20)
    const explained = (await problemFor(t, schema, nest(80, body), options)).omittedErrors + 20 - 300
    // The budget has 2,000 steps, and a path of 80 keys costs ten.
    t.ok(explained > 0 && explained <= 2000 / 10, `${explained} unions are explained`)
  }
  t.equal(builds, 1)
})

t.test("an object's keys are not listed again for each of Zod's issues", async (t) => {
  const { Zod } = await validators()
  const items = z.object({ items: z.array(z.object({ id: z.union([z.string(), z.number()]) })) })
  const files = z.record(z.string(), z.string().min(1))
  const sources = z.union([z.strictObject({ files }), z.strictObject({ url: z.string(), files: z.null() })])
  const listings = []
  for (const count of [30, 300]) {
    const reads = { listings: 0, misses: 0 }
    const wide = counted({ items: times(count, () => ({})), ...withKeys(count, (index) => `k${index}`, 1) }, reads)
    const problem = await problemFor(t, items, wide, Zod)
    t.has(problem, { errors: [entry('#/items/0/id', 'required', 'is required')], omittedErrors: count - 20 })

    const failing = counted(withKeys(count, (index) => `src/${index}`, ''), reads)
    t.strictSame(linesOf(await problemFor(t, sources, { files: failing, url: 'x' }, Zod)), [`# ${ANY_FORM}`])
    listings.push(reads.listings)
  }
  t.equal(listings[1], listings[0])
})

t.test('a key with many slashes is found with few lookups', async (t) => {
  const { Zod } = await validators()
  const schema = z.record(z.string(), z.number())
  const reads = { listings: 0, misses: 0 }
  const key = 'a/'.repeat(100)
  const { errors } = await problemFor(t, schema, counted({ [key]: 'x', 'b/c': 1 }, reads), Zod)
  t.strictSame(errors, [entry(`#/${'a~1'.repeat(100)}`, 'type', 'must be a number')])
  t.ok(reads.misses < 10, `${reads.misses} misses`)

  reads.misses = 0
  const decoys = withKeys(400, (index) => 'b/'.repeat(index) + 'b', 1)
  await problemFor(t, schema, counted({ ['a/'.repeat(400)]: 'x', ...decoys }, reads), Zod)
  t.ok(reads.misses < 200, `${reads.misses} misses`)
})

t.test('a path that looks like a deep one does not overflow the stack', async (t) => {
  const { Zod } = await validators()
  const schema = z.looseObject({}).refine(() => false, { path: times(20_000, () => 'c'), message: 'is wrong' })
  t.has((await problemFor(t, schema, nest(20_000, 1), Zod)).errors, [{ detail: 'is wrong' }])
})

t.test("an object's keys are not listed again for each key that a branch may have removed", async (t) => {
  const listings = []
  for (const count of [2, 20]) {
    const data = { anyOf: times(count, (index) => ({ type: 'object', required: [`a${index}`, `b${index}`] })) }
    const closed = { type: 'object', additionalProperties: false }
    const anyOf = [{ required: ['other'], properties: { data: closed } }, { required: ['own'], properties: { data } }]
    const reads = { listings: 0, misses: 0 }
    const body = { own: 1, data: counted({ k: 1 }, reads) }
    t.equal((await problemFor(t, { type: 'object', anyOf }, body)).errors[0].pointer, '#/data')
    listings.push(reads.listings)
  }
  t.equal(listings[1], listings[0])
})

t.test('if a list of issues cannot be read together, no more are tried alone than can be listed', async (t) => {
  const { app } = await build(t)
  let reads = 0
  const broken = { code: 'invalid_union', path: [], get errors () { throw new Error(`Read ${++reads}`) } }
  const issues = times(1000, (index) => Object.create(broken, { path: { value: [index] } }))
  const validatorCompiler = () => () => ({ error: errorWith({ name: 'ZodError', issues }) })
  app.post('/', { schema: { body: {} }, validatorCompiler }, () => 'never')
  t.equal(problemOf(await app.inject({ method: 'POST', url: '/', payload: {} })).omittedErrors, 980)
  t.ok(reads <= 1 + 4 * 20, `${reads} reads: once together, and at most four times for each entry`)
})
