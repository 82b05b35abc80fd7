import t from 'tap'
import * as yup from 'yup'
import { z as z4 } from 'zod'
import { z as z3 } from 'zod/v3'
import { bareApp, build, problemOf } from '../support/app'
import { standardCompiler, zodCompiler } from '../support/other-validators'
import { linesOf, validating } from '../support/validating'

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const treeOf = (depth, leaves) => times(depth, () => 0).reduce((children) => [{ type: 'k1', children }], leaves)[0]
const pathOf = (depth) => `#${'/children/0'.repeat(depth)}`

const SHORT = { type: 'leaf', text: '', size: 's' }
const LEAVES = [
  [SHORT, '/text minLength: must not be empty'],
  [{ type: 'leaf', size: 's' }, '/text required: is required'],
  [{ type: 'leaf', text: 'a' }, '/size required: is required'],
  [{ type: 'leaf', text: 'a', size: 's', mail: 'x' }, '/mail format: Invalid email address']
]

/**
 * Posts the body to plain Fastify and to the plugin, each with a new schema.
 * Returns the problem, and how many more schemas were built with the plugin.
 */
async function compare (t, makeSchema, payload, validatorCompiler: any = zodCompiler) {
  const results = []
  for (const { app } of [bareApp(t, { logger: false }), await build(t)]) {
    const result = { builds: 0, response: undefined }
    const counted = (make) => () => {
      // Without this limit, a regression would end the test run with an exhausted heap.
      if (++result.builds > 5000) throw new Error('Too many schemas')
      return make()
    }
    app.post('/', { schema: { body: makeSchema(counted) }, validatorCompiler }, () => 'never')
    result.response = await app.inject({ method: 'POST', url: '/', payload })
    results.push(result)
  }
  return { problem: problemOf(results[1].response), extraBuilds: results[1].builds - results[0].builds }
}

for (const [name, z] of [['Zod 3', z3], ['Zod 4', z4]] as any) {
  const leaf = z.object({
    type: z.literal('leaf'),
    text: z.string().min(1),
    size: z.enum(['s', 'l']),
    mail: z.string().email('Invalid email address').optional()
  })
  const kindsOf = (count, node) => z.discriminatedUnion('type', [
    ...times(count, (index) => z.object({ type: z.literal(`k${index}`), children: z.array(node()) })),
    leaf
  ])
  // Zod 4 keeps what it has built. Zod 3 keeps nothing, so the plugin may build each level once more.
  const maxBuildsFor = (levels) => z === z4 ? 0 : levels

  t.test(`${name}: a tree that a function builds is entered only where Zod entered it`, async (t) => {
    for (const [kinds, depth] of [[2, 24], [5, 7], [150, 3]]) {
      const makeSchema = (counted) => {
        const node = () => z.lazy(counted(() => kindsOf(kinds, node)))
        return node()
      }
      for (const [value, line] of LEAVES) {
        const { problem, extraBuilds } = await compare(t, makeSchema, treeOf(depth, [value]))
        t.strictSame(linesOf(problem), [pathOf(depth) + line])
        t.ok(extraBuilds <= maxBuildsFor(depth + 1), `${extraBuilds} more schemas`)
      }
    }
  })

  t.test(`${name}: a lazy schema is not built again for each level and each entry`, async (t) => {
    const makeSchema = (counted) => {
      const node = z.lazy(counted(() => kindsOf(30, () => node)))
      return node
    }
    const { problem, extraBuilds } = await compare(t, makeSchema, treeOf(40, times(50, () => SHORT)))
    t.strictSame([problem.errors[19].code, problem.omittedErrors], ['minLength', 30])
    t.ok(extraBuilds <= maxBuildsFor(1), `${extraBuilds} more schemas`)
  })

  t.test(`${name}: an item is not looked up in a record's schema, nor a key in a list's`, async (t) => {
    const makeSchema = (counted) => {
      const json = () => z.lazy(counted(() => z.union([z.string(), z.array(json()), z.record(z.string(), json())])))
      return json()
    }
    for (const wrap of [(inner) => [inner], (inner) => ({ 0: inner })]) {
      const { problem, extraBuilds } = await compare(t, makeSchema, times(30, () => 0).reduce(wrap, 1))
      t.strictSame(problem.errors[0].pointer, `#${'/0'.repeat(30)}`)
      t.ok(extraBuilds <= maxBuildsFor(31), `${extraBuilds} more schemas`)
    }
  })

  t.test(`${name}: a tree that a transform has made is not entered`, async (t) => {
    const makeSchema = (counted) => {
      const node = () => z.lazy(counted(() => kindsOf(5, node)))
      return z.object({ json: z.preprocess((text) => JSON.parse(text), node()) })
    }
    const { problem, extraBuilds } = await compare(t, makeSchema, { json: JSON.stringify(treeOf(9, [SHORT])) })
    t.strictSame(problem.errors[0].code, 'minLength')
    t.ok(extraBuilds <= maxBuildsFor(1), `${extraBuilds} more schemas`)
  })

  t.test(`${name}: a recursion on both sides of a pipe is followed only up to a limit`, async (t) => {
    const makeSchema = (counted) => {
      const side = () => z.object({ type: z.string().min(1), children: z.array(node()) })
      const node = () => z.lazy(counted(() => side().pipe(side())))
      return node()
    }
    const { problem, extraBuilds } = await compare(t, makeSchema, treeOf(20, [{ type: '', children: [] }]))
    t.strictSame(linesOf(problem), [`${pathOf(20)}/type minLength: must not be empty`])
    t.ok(extraBuilds < 300, `${extraBuilds} more schemas`)
  })
}

t.test('Zod 4: a tree that getters build is entered only where Zod entered it', async (t) => {
  const makeSchema = (counted) => {
    const node = counted(() => z4.discriminatedUnion('type', [
      z4.object({ type: z4.literal('leaf'), text: z4.string().min(1) }),
      ...times(5, (index) => z4.object({ type: z4.literal(`k${index}`), get children () { return z4.array(node()) } }))
    ]))
    return node()
  }
  const { problem, extraBuilds } = await compare(t, makeSchema, treeOf(9, [{ type: 'leaf' }]))
  t.strictSame([linesOf(problem), extraBuilds], [[`${pathOf(9)}/text required: is required`], 0])
})

t.test('Zod 4: with unionFallback, an unknown tag enters every branch', async (t) => {
  const branch = z4.object({ type: z4.literal('a').catch('a'), mail: z4.email('Invalid email address') })
  const schema = z4.discriminatedUnion('type', [branch, z4.object({ type: z4.literal('b') })], { unionFallback: true })
  const post = await validating(t, schema, { compiler: zodCompiler })
  t.strictSame(linesOf(await post({ type: 'x', mail: 'x' })), ['#/mail format: Invalid email address'])
})

t.test("Yup's lazy schemas are never built again", async (t) => {
  const makeSchema = (counted) => {
    const node = () => yup.lazy(counted(() => yup.object({ text: yup.string().min(1), children: yup.array(node()) })))
    return node()
  }
  const compiler = ({ schema }) => (data) => schema.validate(data)
  const { problem, extraBuilds } = await compare(t, makeSchema, treeOf(20, [SHORT]), compiler)
  t.strictSame([problem.errors[0].pointer, extraBuilds], [`${pathOf(20)}/text`, 0])
})

t.test('a tree of many kinds gets the entry of its leaf under ArkType and under $ref', async (t) => {
  const NODE = { $ref: '#/definitions/node' }
  const kindWith = (type, properties) => ({ type: 'object', properties: { type: { const: type }, ...properties } })
  const anyOf = [
    ...times(30, (index) => kindWith(`k${index}`, { children: { type: 'array', items: NODE } })),
    kindWith('leaf', { text: { type: 'string', minLength: 1 } })
  ]
  const posts = [await validating(t, { ...NODE, definitions: { node: { anyOf } } }, { server: {} })]

  const kinds = Object.fromEntries(times(30, (index) => [`k${index}`, { type: `'k${index}'`, children: 'node[]' }]))
  const node = [...Object.keys(kinds), 'leaf'].join('|')
  const { scope }: any = await import('arktype')
  const schema = scope({ ...kinds, leaf: { type: "'leaf'", text: 'string > 0' }, node }).export().node
  posts.push(await validating(t, schema, { compiler: standardCompiler }))
  for (const post of posts) {
    t.strictSame(linesOf(await post(treeOf(20, [SHORT]))), [pathOf(20) + LEAVES[0][1]])
  }
})
