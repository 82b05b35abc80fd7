import { Type, TypeBoxValidatorCompiler } from '@fastify/type-provider-typebox'
import Fastify, { type FastifySchemaCompiler } from 'fastify'
import problemJson from 'fastify-problem-json'
import { z } from 'zod'
import { median, printTable } from './report'

const RUNS = 7

/** A body that is expensive to explain. It is measured at `size`, and at ten times that size. */
interface Shape {
  name: string
  validator: 'Ajv' | 'TypeBox' | 'Zod'
  schema: unknown
  size: number
  bodyOf: (size: number) => unknown
}

const listOf = (length: number, item: unknown): unknown[] => Array(length).fill(item)
const nest = (depth: number, inner: unknown): unknown => listOf(depth, 0).reduce((next) => ({ next }), inner)
const withKeys = (count: number, prefix: string): object =>
  Object.fromEntries(listOf(count, 0).map((_, index) => [prefix + index, '']))

const NODE = { $ref: '#/definitions/node' }
const chain = { type: 'object', properties: { n: { type: 'number' }, next: { anyOf: [NODE, { type: 'null' }] } } }
const branches = listOf(20, 0).map((_, kind) => Type.Object({ k: Type.Literal(kind), n: Type.Number() }))
const items = z.array(z.object({ id: z.union([z.string(), z.number()]) }))
const tree: z.ZodType = z.lazy(() => z.object({ next: tree.optional(), items: items.optional() }))
const files = z.record(z.string(), z.string().min(1))

const kindsOf = <Kind>(make: (type: string) => Kind): Kind[] => listOf(5, 0).map((_, kind) => make(`k${kind}`))
const treeOf = (depth: number): unknown =>
  listOf(depth, 0).reduce((child) => ({ type: 'k0', children: [child] }), { type: 'k0' })
const builtNode = (): z.ZodType => z.lazy(() => z.discriminatedUnion('type', kindsOf((type) =>
  z.object({ type: z.literal(type), children: z.array(builtNode()) })) as never))
const endlessNode = (): z.ZodType => z.lazy(() => z.union([
  z.object({ names: z.array(z.string().min(2)) }),
  z.string().transform((text) => JSON.parse(text)).pipe(endlessNode())
]))
const referringNode = {
  anyOf: kindsOf((type) => ({
    type: 'object',
    required: ['type', 'children'],
    properties: { type: { const: type }, children: { type: 'array', items: NODE } }
  }))
}

const SHAPES: Shape[] = [
  {
    name: 'nested unions, by depth',
    validator: 'Ajv',
    schema: { ...NODE, definitions: { node: chain } },
    size: 200,
    bodyOf: (depth) => nest(depth, { n: 'x' })
  },
  {
    name: 'a tree of 5 kinds, by depth',
    validator: 'Ajv',
    schema: { ...NODE, definitions: { node: referringNode } },
    size: 25,
    bodyOf: treeOf
  },
  {
    name: 'a nullable list of a 20-branch union, by items',
    validator: 'TypeBox',
    schema: Type.Union([Type.Array(Type.Union(branches)), Type.Null()]),
    size: 660,
    bodyOf: (length) => listOf(length, { k: 19, n: 'x' })
  },
  {
    name: 'a tree of 5 kinds that a function builds, by depth',
    validator: 'Zod',
    schema: builtNode(),
    size: 25,
    bodyOf: treeOf
  },
  {
    name: 'a schema that a function builds without end, by failing items',
    validator: 'Zod',
    schema: endlessNode(),
    size: 100,
    bodyOf: (length) => ({ names: listOf(length, 'a') })
  },
  {
    name: '1,000 failing unions, by unknown keys',
    validator: 'Zod',
    schema: tree,
    size: 8000,
    bodyOf: (count) => ({ items: listOf(1000, {}), ...withKeys(count, 'k') })
  },
  {
    name: '1,000 failing unions, by depth',
    validator: 'Zod',
    schema: tree,
    size: 10,
    bodyOf: (depth) => nest(depth, { items: listOf(1000, {}) })
  },
  {
    name: 'a record in a union, by failing keys with a slash',
    validator: 'Zod',
    schema: z.union([z.strictObject({ files }), z.strictObject({ url: z.string(), files: z.null() })]),
    size: 6000,
    bodyOf: (count) => ({ files: withKeys(count, 'src/'), url: 'x' })
  }
]

/** The CPU time of a whole request, in milliseconds. */
async function time ({ validator, schema, bodyOf }: Shape, size: number, withPlugin: boolean): Promise<string> {
  const { validatorCompiler } = await import('fastify-type-provider-zod')
  const compiler = { Ajv: undefined, TypeBox: TypeBoxValidatorCompiler, Zod: validatorCompiler }[validator]
  const app = Fastify()
  if (withPlugin) await app.register(problemJson)
  if (compiler !== undefined) app.setValidatorCompiler(compiler as FastifySchemaCompiler<unknown>)
  app.post('/', { schema: { body: schema } }, async () => 'never')
  const headers = { 'content-type': 'application/json' }
  const payload = JSON.stringify(bodyOf(size))

  const times: number[] = []
  for (let run = 0; run < RUNS; run++) {
    const start = process.cpuUsage()
    const response = await app.inject({ method: 'POST', url: '/', headers, payload })
    const { user, system } = process.cpuUsage(start)
    times.push((user + system) / 1000)
    if (response.statusCode !== 400) throw new Error(`Expected a 400: ${response.body}`)
  }
  return median(times).toFixed(0)
}

// Runs in its own process.
async function main (): Promise<void> {
  const rows: string[][] = []
  for (const shape of SHAPES) {
    const row = [`${shape.validator}: ${shape.name}`, shape.size.toLocaleString('en')]
    for (const size of [shape.size, shape.size * 10]) {
      row.push(`${await time(shape, size, true)} / ${await time(shape, size, false)}`)
    }
    rows.push(row)
  }
  printTable('Large bodies', ['Body', 'Size', 'ms: problem-json / Fastify', 'At ten times the size'], rows)
}

main()
