import type { TypeBoxTypeProvider as Provider6 } from '@fastify/type-provider-typebox'
import swagger, { type SwaggerTransformObject } from '@fastify/swagger'
import { type Static, Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { defineProblem, type ProblemDocument } from 'fastify-problem-json'
import { fieldErrors, hasType, readProblem, type ReceivedProblem } from 'fastify-problem-json/client'
import {
  problemResponses,
  ProblemSchema,
  problemSchema,
  transformProblems,
  ValidationProblemSchema
} from 'fastify-problem-json/schema'
import { jsonSchemaTransformObject } from 'fastify-type-provider-zod'
import type { type as arkType } from 'arktype' with { 'resolution-mode': 'import' }
import { z } from 'zod'
import { expect, test } from 'tstyche'
import type { TypeBoxTypeProvider as Provider5 } from 'type-provider-typebox-5'
import type Type1 from 'typebox' with { 'resolution-mode': 'import' }

declare const ark: typeof arkType
declare const T: typeof Type1

const head = { type: '/credit', title: 'No credit', status: 403 } as const

const OutOfCredit = defineProblem({
  type: '/credit',
  title: 'No credit',
  status: 403,
  extensions: Type.Object({ balance: Type.Number(), note: Type.Optional(Type.String()) }),
  detail: ({ balance }) => balance.toFixed()
})
const Suspended = defineProblem({ type: '/suspended', title: 'Suspended', status: 403 })

test('extensions with TypeBox 0.34', () => {
  expect(new OutOfCredit({ balance: 1 }, { cause: 1, detail: 'x' }).extensions.balance).type.toBe<number>()
  expect(OutOfCredit).type.not.toBeConstructableWith()
  expect(OutOfCredit).type.not.toBeConstructableWith({})
  expect(OutOfCredit).type.not.toBeConstructableWith({ balance: '1' })
  expect(OutOfCredit).type.not.toBeConstructableWith({ balance: 1 }, { type: '/other' })
  expect(Suspended).type.toBeConstructableWith()
  expect(Suspended).type.toBeConstructableWith({}, { cause: 1 })
  expect(Suspended).type.not.toBeConstructableWith({ cause: 1 })
  expect(defineProblem).type.not.toBeCallableWith({ ...head, extensions: Type.String() })
  expect(defineProblem).type.not.toBeCallableWith({
    ...head,
    extensions: Type.Object({ a: Type.Number() }),
    examples: [{ a: 'x' }]
  })

  const error: unknown = null
  if (error instanceof OutOfCredit) expect(error.extensions.balance).type.toBe<number>()
})

test('extensions with TypeBox 1.x', () => {
  const Rich = defineProblem({
    ...head,
    extensions: T.Object({
      balance: T.Integer(),
      note: T.Optional(T.String()),
      kind: T.Union([T.Literal('a'), T.Null()]),
      size: T.Enum(['s', 'm']),
      rows: T.Array(T.Object({ id: T.Number(), on: T.Optional(T.Boolean()) })),
      pair: T.Tuple([T.String(), T.Number()]),
      counts: T.Record(T.String(), T.Number()),
      both: T.Intersect([T.Object({ a: T.String() }), T.Object({ b: T.String() })]),
      own: T.Unsafe<`x${string}`>({})
    })
  })
  expect<ConstructorParameters<typeof Rich>[0]>().type.toBe<{
    balance: number
    note?: string
    kind: 'a' | null
    size: 's' | 'm'
    rows: Array<{ id: number, on?: boolean }>
    pair: [string, number]
    counts: Record<string, number>
    both: { a: string } & { b: string }
    own: `x${string}`
  }>()
  expect(Rich).type.not.toBeConstructableWith()
  const Credit = defineProblem({
    ...head,
    extensions: T.Object({ balance: T.Number() }),
    detail: ({ balance }) => balance.toFixed()
  })
  expect(Credit).type.not.toBeConstructableWith({})
  expect(Credit).type.not.toBeConstructableWith({ balance: '1' })
  expect(
    defineProblem({ ...head, extensions: T.Object({ note: T.Optional(T.String()) }) })
  ).type.toBeConstructableWith()
})

test('extensions as plain JSON Schema', () => {
  const Plain = defineProblem({
    ...head,
    extensions: { type: 'object', required: ['id'], properties: { id: { type: ['integer', 'null'] } } }
  })
  expect<ConstructorParameters<typeof Plain>[0]>().type.toBe<{ id: number | null }>()
  expect(Plain).type.not.toBeConstructableWith({ id: 'x' })
})

test('schemas', () => {
  expect<Static<typeof ProblemSchema>['status']>().type.toBe<number>()
  expect<Static<typeof ValidationProblemSchema>['errors'][number]['pointer']>().type.toBe<string>()
  expect(problemSchema(OutOfCredit).static.balance).type.toBe<number>()
  expect(problemResponses).type.not.toBeCallableWith('404')
})

const problems = problemResponses(OutOfCredit, Suspended, 404)

test('problemResponses under @fastify/type-provider-typebox 5', () => {
  const schema = { response: { 200: Type.Object({ id: Type.Number() }), ...problems } }
  Fastify().withTypeProvider<Provider5>().get('/', { schema }, async (request, reply) => {
    expect(reply.code(403).send).type.toBeCallableWith({ ...head, balance: 1 })
    expect(reply.code(403).send).type.not.toBeCallableWith(head)
    expect(reply.code(404).send).type.not.toBeCallableWith({ id: 1 })
    return request.id === '' ? reply.notFound() : { id: 1 }
  })
})

test('problemResponses under @fastify/type-provider-typebox 6', () => {
  const schema = { response: { 200: T.Object({ id: T.Number() }), ...problems } }
  Fastify().withTypeProvider<Provider6>().get('/', { schema }, async (request, reply) => {
    expect(reply.code(403).send).type.toBeCallableWith({ ...head, balance: 1 })
    expect(reply.code(403).send).type.not.toBeCallableWith(head)
    expect(reply.code(404).send).type.not.toBeCallableWith({ id: 1 })
    return request.id === '' ? reply.notFound() : { id: 1 }
  })
})

test('transformProblems fits @fastify/swagger, alone and composed', () => {
  const register = (transformObject: SwaggerTransformObject): unknown =>
    Fastify().register(swagger, { openapi: {}, transformObject })
  expect(register).type.toBeCallableWith(transformProblems)
  register((input) => transformProblems({ openapiObject: jsonSchemaTransformObject(input) }))
  register((input) => jsonSchemaTransformObject({ openapiObject: transformProblems(input) }))
})

test('a received document', async () => {
  const document = await readProblem(new Response())
  expect(document).type.toBe<ReceivedProblem | undefined>()
  if (OutOfCredit.matches(document)) expect(document.balance).type.toBe<number>()
})

test('extensions with Zod and ArkType', () => {
  const zodSchema = z.object({ left: z.int(), note: z.string().optional() })
  const FromZod = defineProblem({ ...head, extensions: zodSchema, detail: ({ left }) => left.toFixed() })
  const FromJson = defineProblem({ ...head, extensions: z.toJSONSchema(zodSchema) })
  const FromArk = defineProblem({ ...head, extensions: ark({ left: 'number', 'note?': 'string' }) })
  expect(new FromZod({ left: 1 }).extensions.left).type.toBe<number>()
  expect(new FromJson({ left: 1 }).extensions.left).type.toBe<number>()
  expect(new FromArk({ left: 1 }).extensions.left).type.toBe<number>()
  expect(FromZod).type.not.toBeConstructableWith({ left: '1' })
  expect(FromJson).type.not.toBeConstructableWith({})
  expect(FromArk).type.not.toBeConstructableWith({ left: 1, note: 2 })
  expect(defineProblem).type.not.toBeCallableWith({ ...head, extensions: z.string() })
})

test('the client', async () => {
  const problem = await readProblem(await Fastify().inject('/'))
  if (hasType<typeof OutOfCredit>(problem, '/credit')) expect(problem.balance).type.toBe<number>()
  if (hasType<typeof Suspended>(problem, '/suspended')) expect(problem.balance).type.toBe<unknown>()
  expect(problem).type.toBeAssignableTo<ReceivedProblem | undefined>()
  expect(hasType<typeof OutOfCredit>).type.not.toBeCallableWith(problem, '/suspended')
  expect(fieldErrors(problem)).type.toBe<Record<string, string[]>>()
})

test('a problem of another type is still a problem', async () => {
  const problem = await readProblem(new Response())
  if (hasType(problem, '/in-use') || hasType<typeof Suspended>(problem, '/suspended')) return
  if (Suspended.matches(problem)) return
  expect(problem).type.toBe<ReceivedProblem | undefined>()
})

test('hasType takes the type that a generator made', async () => {
  interface Generated { type: '/out', title: string, available: number }
  interface Open { type: '/out', available: number, [member: string]: unknown }
  const problem = await readProblem(new Response())
  if (hasType<Generated>(problem, '/out')) {
    expect(problem.available).type.toBe<number>()
    expect(problem.type).type.toBe<string>()
  }
  if (hasType<Open>(problem, '/out')) expect(problem.available).type.toBe<number>()
  expect(hasType<Generated>).type.not.toBeCallableWith(problem, '/other')
})

test('the schemas work inside those of TypeBox 0.34', () => {
  const Batch = Type.Object({ problems: Type.Array(ProblemSchema) })
  expect(Batch.properties).type.toHaveProperty('problems')
  expect<Static<typeof Batch>['problems'][0]['status']>().type.toBe<number>()
})

test('the schemas take the modifiers of both TypeBoxes', () => {
  const Old = Type.Object({ a: Type.Optional(ProblemSchema), b: Type.Readonly(ProblemSchema), c: ProblemSchema })
  const New = T.Object({ a: T.Optional(ProblemSchema), b: T.Readonly(ProblemSchema), c: ProblemSchema })
  type Expected = { a?: ProblemDocument, readonly b: ProblemDocument, c: ProblemDocument }
  expect<Static<typeof Old>>().type.toBe<Expected>()
  expect<Type1.Static<typeof New>>().type.toBe<Expected>()

  const [PartialOld, PartialNew, RequiredNew] = [Type.Partial(Old), T.Partial(New), T.Required(New)] as const
  expect<Static<typeof PartialOld>>().type.toBe<Partial<Expected>>()
  expect<Type1.Static<typeof PartialNew>>().type.toBe<Partial<Expected>>()
  expect<Type1.Static<typeof RequiredNew>>().type.toBe<Required<Expected>>()
  expect([PartialOld, PartialNew, RequiredNew]).type.toBeAssignableTo<object[]>()
  expect([ProblemSchema, problems[404]]).type.toBeAssignableTo<Array<Record<string, unknown>>>()
  expect(ProblemSchema).type.toHaveProperty('properties')
})
