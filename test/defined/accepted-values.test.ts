import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { defineProblem } from '../../lib'

const typeWith = (extensions): any => defineProblem({ type: '/a', title: 'A', status: 409, extensions })
const plain = (member) => ({ type: 'object', properties: { member } })

/** Returns a function that gives what is sent for a value of the member. */
function senderFor (extensions) {
  const Type = typeWith(extensions)
  return (member) => new Type({ member }).toJSON().member
}

t.test('every amount in cents is a multiple of 0.01, and half a cent is not', async (t) => {
  const cents = [...Array(2001).keys(), 12_345_678_912, -1999, 99_999_999_999]
  const Amount = z.object({ member: z.number().multipleOf(0.01) })
  for (const send of [senderFor(Amount), senderFor(plain({ type: 'number', multipleOf: 0.01 }))]) {
    t.strictSame(cents.map((count) => count / 100).filter((amount) => send(amount) !== amount), [])
  }
  const sendAmount = senderFor(plain({ type: 'number', multipleOf: 0.01 }))
  t.strictSame([19.995, 0.001, 123_456_789.125].map(sendAmount), [undefined, undefined, undefined])
  const sendEven = senderFor(plain({ multipleOf: 2 }))
  t.strictSame([4, 2 ** 53 - 1, 2.5, 'text'].map(sendEven), [4, undefined, undefined, 'text'])
})

t.test('a list whose items are not described is sent, less the members of its objects', async (t) => {
  for (const schema of [{ type: ['array', 'null'] }, { type: 'array' }, { type: 'array', minItems: 3 }]) {
    const send = senderFor(plain(schema))
    t.strictSame(send([1, 2, 3]), [1, 2, 3])
    t.strictSame(send([[1, [2, undefined]], { hash: 'x' }, [{ hash: 'x' }]]), [[1, [2, null]], {}, [{}]])
  }
})

t.test('a valid value is sent, although it would be invalid without its undeclared members', async (t) => {
  const Id = { type: 'object', properties: { id: { type: 'number' } } }
  const rows = [{ id: 1, hash: 'a' }, { id: 1, hash: 'b' }]
  for (const [schema, value, sent] of [
    [{ type: 'array', items: Id, uniqueItems: true }, rows, [{ id: 1 }, { id: 1 }]],
    [{ anyOf: [{ type: 'null' }, { ...Id, minProperties: 2 }] }, rows[0], { id: 1 }],
    [{ ...Id, required: ['hash'] }, rows[0], { id: 1 }],
    [{ ...Id, required: ['hash'] }, { id: 1 }, undefined],
    [{ type: 'object' }, new Date(0), undefined]
  ]) t.strictSame(senderFor(plain(schema))(value), sent, JSON.stringify(schema))
})

t.test('const and enum declare the members and items of their values', async (t) => {
  for (const [schema, value, sent] of [
    [{ enum: [[1, 2], { a: 1 }] }, [1, 2], [1, 2]],
    [{ const: { a: 1 } }, { a: 1 }, { a: 1 }],
    [{ const: { a: 1 } }, { a: 1, hash: 'x' }, undefined],
    [{ anyOf: [{ const: { a: 1 } }, { type: 'object' }] }, { a: 2, hash: 'x' }, {}]
  ]) t.strictSame(senderFor(plain(schema))(value), sent, JSON.stringify(schema))
})

const URL_WITH_UMLAUT = 'https://shop.example/käufe'

t.test("a format of Zod or ArkType that differs from Ajv's does not drop a member", async (t) => {
  const { type }: any = await import('arktype')
  const link = { link: URL_WITH_UMLAUT }
  for (const [extensions, value] of [
    [z.object({ member: z.url() }), URL_WITH_UMLAUT],
    [z.toJSONSchema(z.object({ member: z.url() })), URL_WITH_UMLAUT],
    [z.object({ member: z.object({ link: z.url() }).nullable() }), link],
    [z.object({ member: z.xor([z.null(), z.object({ link: z.string().meta({ format: 'email' }) })]) }), link],
    [type({ member: 'string.url' }), URL_WITH_UMLAUT],
    [type({ member: type({ at: 'string.date' }).or('null') }), { at: 'December 1, 2030' }],
    [type({ member: 'string.date.iso' }), '2030-12-01']
  ]) t.strictSame(senderFor(extensions)(value), value)
  const sendUrl = senderFor(z.object({ member: z.url() }))
  t.equal(sendUrl(5), undefined)
  t.ok(Array.from({ length: 30_000 }, () => sendUrl('https://käufe.example')).every(Boolean), 'also once optimised')
  t.equal(senderFor(plain({ type: 'string', format: 'uri' }))(URL_WITH_UMLAUT), undefined, 'JSON Schema is unchanged')
})

t.test("formats still choose a union's branch", async (t) => {
  const custom = (format) => z.stringFormat(format, (text) => text.includes(format === 'ipv4' ? '.' : ':'))
  const branch = (format, key) => ({ type: 'object', properties: { ip: { format }, [key]: { type: 'number' } } })
  const unionOf = (v4, v6) =>
    z.object({ member: z.xor([z.object({ ip: v4, four: z.number() }), z.object({ ip: v6, six: z.number() })]) })
  for (const extensions of [
    plain({ oneOf: [branch('ipv4', 'four'), branch('ipv6', 'six')] }),
    unionOf(z.ipv4(), z.ipv6()),
    unionOf(custom('ipv4'), custom('ipv6'))
  ]) {
    const send = senderFor(extensions)
    t.strictSame(send({ ip: '10.0.0.1', four: 4, six: 6 }), { ip: '10.0.0.1', four: 4 })
    t.strictSame(send({ ip: '::1', four: 4, six: 6 }), { ip: '::1', six: 6 })
  }
  t.equal(senderFor(z.object({ member: z.xor([z.number(), z.number()]) }))(1), undefined, 'both branches match')
})

t.test('whatever Zod or ArkType accepts is sent', async (t) => {
  const { type }: any = await import('arktype')
  const unusual = fc.constantFrom(
    URL_WITH_UMLAUT, 'mailto:a', 'https://a.example/a b', 'a@b.c', "o'neil+a@b.example", '2030-12-01', '12:00', 'P1W',
    '2030-12-01T12:00Z', '2030-12-01T12:00:00', '2030-12-01T12:00:00+01:00', 'PT1.5S', '::1', 'a.example.', 'YQ==', '',
    '::ffff:127.0.0.1', 'ABC'
  )
  const texts = fc.oneof(fc.webUrl(), fc.emailAddress(), fc.uuid(), fc.ipV4(), fc.domain(), fc.string(), unusual)
  const scalars = fc.oneof(texts, texts, fc.integer({ min: -1e9, max: 1e9 }).map((n) => n / 1000), fc.constant(null))
  const leaves = [
    z.url(), z.email(), z.uuid(), z.guid(), z.ipv4(), z.ipv6(), z.hostname(), z.base64(), z.iso.date(), z.iso.time(),
    z.iso.datetime(), z.iso.datetime({ offset: true, local: true }), z.iso.duration(), z.int(), z.string().min(2),
    z.string().regex(/^[a-z]+$/i),
    ...[0.01, 0.05, 0.1, 3].map((step) => z.number().multipleOf(step))
  ]
  const wrappers: any[] = [
    [(schema) => schema, (value) => value],
    [(schema) => z.array(schema.nullable()), (value) => [value, null]],
    [(schema) => z.union([z.boolean(), z.object({ a: schema })]), (value) => ({ a: value, hash: 'x' })],
    [(schema) => z.record(z.string(), z.tuple([schema])), (value) => ({ key: [value] })]
  ]
  const values = fc.sample(scalars, { seed: 1, numRuns: 400 })
  const wrong = []
  let accepted = 0
  for (const [index, leaf] of leaves.entries()) {
    for (const [wrapSchema, wrapValue] of wrappers) {
      const schema = wrapSchema(leaf)
      const send = senderFor(z.object({ member: schema }))
      for (const value of values.map(wrapValue)) {
        const { data, success } = schema.safeParse(value)
        accepted += Number(success)
        if (success && JSON.stringify(send(value)) !== JSON.stringify(data)) wrong.push([index, value])
      }
    }
  }
  for (const keyword of ['url', 'email', 'uuid', 'ip.v4', 'ip.v6', 'date', 'date.iso', 'base64']) {
    const schema = type({ member: `string.${keyword}` })
    const send = senderFor(schema)
    wrong.push(...values.filter((member) => schema.allows({ member }) && send(member) !== member))
  }
  t.strictSame(wrong, [])
  t.ok(accepted > 2000, `${accepted} values were valid`)
})

t.test('under Zod and ArkType, no rule on its content drops a value', async (t) => {
  const { type }: any = await import('arktype')
  // eslint-disable-next-line prefer-regex-literals -- The tests' target has no flag `v`.
  const unicodeSets = new RegExp(String.raw`^[\p{L}--[a-z]]$`, 'v')
  for (const [extensions, value] of [
    [z.object({ member: z.string().regex(/^[a-z]+$/i) }), 'ABC'],
    [z.object({ member: z.array(z.ipv6().nullable()) }), ['::ffff:127.0.0.1']],
    [z.object({ member: z.string().regex(/^[\w-.]+$/) }), 'a-b.c'],
    [z.object({ member: z.string().regex(unicodeSets) }), 'A'],
    [z.object({ member: z.looseRecord(z.string().regex(/^[\w-.]+$/), z.number()) }), { 'a-b': 1 }],
    [type({ member: 'string >= 2' }), '😀'],
    [type({ member: 'unknown[]' }), [{ a: 1 }]]
  ]) t.strictSame(senderFor(extensions)(value), value)
  t.throws(() => typeWith(plain({ pattern: '(' })), /not a usable schema/)
})

t.test('an undeclared member is still never sent', async (t) => {
  const { type }: any = await import('arktype')
  const id = (letter) => z.string().regex(new RegExp(`^${letter}`, 'i'))
  const rows = (members) => z.array(z.object({ n: z.number(), ...members }))
  const send = senderFor(z.object({
    member: z.union([
      z.object({ id: id('a'), hash: z.string(), rows: rows({ hash: z.string() }), more: z.array(z.unknown()) }),
      z.object({ id: id('b'), rows: rows({}), more: z.array(z.unknown()) })
    ])
  }))
  const value = { id: 'B', hash: 'x', rows: [{ n: 1, hash: 'x' }], more: [null] }
  t.strictSame(send(value), { id: 'B', rows: [{ n: 1 }], more: [null] })
  const sendPublic = senderFor(z.object({ member: z.record(z.string().regex(/^public/), z.string()) }))
  t.equal(sendPublic({ publicName: 'a', hash: 'x' }), undefined)
  t.notMatch(JSON.stringify(senderFor(type({ member: [] }))([{ hash: 'x' }])), 'hash')
})

t.test('a generated example is used only if it meets every rule', async (t) => {
  const examplesOf = (member) => typeWith(z.object({ member }))[Symbol.for('fastify-problem-json.definition')].examples
  t.strictSame([z.string(), z.string().regex(/^\d+$/)].map((member) => examplesOf(member).length), [1, 0])
})
