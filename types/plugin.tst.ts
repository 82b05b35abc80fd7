import createError from '@fastify/error'
import Boom from '@hapi/boom'
import Fastify, { type FastifyReply } from 'fastify'
import problemJson, {
  assert, attempt, declareProblems, httpErrors, isProblem, type Mapper, mapError, must, Problem, type ProblemDocument,
  type ProblemJsonOptions, relayProblem, reportProblem, serverOptions, statusFromMessage, statusFromTokenError,
  toProblem, validationError
} from 'fastify-problem-json'
import { expect, test } from 'tstyche'

const app = Fastify({ ...serverOptions })

test('registration', () => {
  Fastify({ ...serverOptions, http2: true }).register(problemJson)
  app.register(problemJson, {
    validation: { status: 422, thrown: true, messages: { de: { minLength: ({ limit }) => `${limit}` } } },
    documentation: { exact: true, problems: [401], members: { type: 'object', properties: {} } },
    logLevelOf: ({ status }) => status === 503 ? 'warn' : undefined,
    traceId: (request) => request.id,
    mappers: [statusFromMessage, (_error, request) => request && httpErrors.gone(request.url)],
    instance: (request) => request.id,
    extend: ({ problem }) => ({ retryable: problem.status >= 500 }),
    onProblem: async (document, { error }) => {
      expect(document).type.toBe<ProblemDocument>()
      expect(error).type.toBe<unknown>()
    },
    messages: {
      de: {
        404: { title: 'Nicht gefunden' },
        '/credit': { detail: ({ balance }: { balance: number }) => balance.toFixed() }
      }
    }
  })
  expect(problemJson).type.not.toBeCallableWith(app, { logLevelOf: () => 'loud' })
  expect(problemJson).type.not.toBeCallableWith(app, { debug: 'yes' })
  expect(problemJson).type.not.toBeCallableWith(app, { validation: { status: 500 } })
  expect(problemJson).type.not.toBeCallableWith(app, { formats: ['yaml'] })
  expect(problemJson).type.not.toBeCallableWith(app, { checkRoutes: true })
})

test('problems and factories', () => {
  expect(app.httpErrors.notFound('No order', { code: 'GONE' }).status).type.toBe<404>()
  expect(new Problem(400, 'x', { extensions: { id: 1 } }).extensions.id).type.toBe<number>()
  expect(validationError([{ path: ['a', 0], message: 'is taken' }], { in: 'query' })).type.toBe<Error>()
  expect(validationError).type.not.toBeCallableWith([], { in: 'querystring' })
  expect(toProblem(null)).type.toBe<Problem>()
  expect<Parameters<typeof toProblem>>().type.toBe<[value: unknown, options?: ProblemJsonOptions | undefined]>()
  expect(toProblem(null, {} as ProblemJsonOptions)).type.toBe<Problem>()
  expect(toProblem(null, { mappers: [() => new Error()], debug: true })).type.toBe<Problem>()
  expect(toProblem).type.not.toBeCallableWith(null, { mappers: 1 })
  expect(httpErrors).type.not.toHaveProperty('ok')
  expect(httpErrors.notFound).type.not.toBeCallableWith(404)
  expect(httpErrors.tooManyRequests).type.not.toBeCallableWith('Slow', { retryAfter: '5' })
  expect(Problem).type.not.toBeConstructableWith('404')

  const error: unknown = null
  if (isProblem(error)) expect(error.extensions.anything).type.toBe<unknown>()
})

test('reply helpers and route config', () => {
  app.get('/', { config: { problems: [404], rewriteReplies: false } }, async (_request, reply) => {
    expect(reply.notFound('No order', { code: 'GONE' })).type.toBe<FastifyReply>()
    expect(reply.getHttpError).type.toBeCallableWith(410)
    expect(reply.problem).type.not.toBeCallableWith(new Error('plain'))
    expect(reply.notFound).type.not.toBeCallableWith({ detail: 'x' })
    return reply.problem(httpErrors.gone())
  })
  expect(app.get).type.not.toBeCallableWith('/', { config: { problems: ['404'] } }, async () => 'x')
})

test('assertions narrow', () => {
  const name = '' as string | null | undefined
  expect(must(name, 404, 'No name')).type.toBe<string>()
  expect(must(0 as 0 | null, () => httpErrors.gone())).type.toBe<0>()
  assert(name, 400)
  expect(name).type.toBe<string>()
  expect(attempt(() => 1, 400)).type.toBe<number>()
  expect(attempt(async () => 'x', 502, 'Down')).type.toBe<Promise<string>>()
  expect(attempt(Promise.resolve(1), (cause) => httpErrors.badGateway('Down', { cause }))).type.toBe<Promise<number>>()
  expect(assert).type.not.toBeCallableWith(true)
  expect(must).type.not.toBeCallableWith(1, () => 'text')
  expect(attempt).type.not.toBeCallableWith(1, 400)
})

test('mapError types the error from its class', () => {
  class StockError extends Error {
    constructor (readonly left: number) { super() }
  }
  expect(mapError(StockError, (error) => {
    expect(error).type.toBe<StockError>()
    return httpErrors.conflict()
  })).type.toBe<Mapper>()
  mapError('P2025', ({ code }) => httpErrors.notFound(code))
  mapError(11000, ({ code }) => httpErrors.conflict(code.toFixed()))
  expect(mapError('X', () => ({ status: 409 }))).type.toRaiseError(/is missing .* from type 'Error'/)
  expect(mapError).type.not.toBeCallableWith(true, 404)
  expect(mapError).type.not.toBeCallableWith('P2025', () => 'text')
})

test('mappers and failure functions may return any error with a status', () => {
  class DatabaseError extends Error {
    code: string | undefined
    constraint: string | undefined
  }
  const taken = (): Error => validationError([{ path: 'email', message: 'is taken' }])
  const Busy = createError('BUSY', 'Busy', 429)
  const options: ProblemJsonOptions = {
    mappers: [
      mapError('23505', taken),
      mapError('23505', () => Boom.conflict()),
      mapError('23505', () => new Busy()),
      mapError('23505', () => Object.assign(new Error('Taken'), { status: 409 })),
      mapError('23505', ({ message }) => message.includes('email') ? taken() : undefined),
      mapError('23505', (error: DatabaseError) => error.constraint === 'email' ? taken() : undefined),
      mapError(11000, (error: DatabaseError) => httpErrors.conflict(error.constraint)),
      mapError(DatabaseError, ({ constraint }) => constraint === 'email' ? taken() : undefined)
    ]
  }
  const own: Mapper = (error) => error instanceof DatabaseError ? taken() : undefined
  app.register(problemJson, options).register(problemJson, { mappers: [own, () => Boom.conflict()] })
  expect(must(1 as 1 | null, taken)).type.toBe<1>()
  expect(attempt(async () => 1, () => Boom.badGateway())).type.toBe<Promise<number>>()
  expect(assert).type.toBeCallableWith(true, () => new Busy())
  expect(mapError).type.not.toBeCallableWith('23505', async () => taken())
})

test('a mapper returns an error, which need not be a Problem', () => {
  expect(mapError('P2025', () => Boom.notFound())(null)).type.toBe<Error | undefined>()
  expect([statusFromMessage, statusFromTokenError]).type.toBe<Mapper[]>()
})

test('reporting, relaying and declaring', () => {
  app.register(problemJson, { languageOf: ({ headers }) => headers.cookie, validation: { params: true } })
  app.get<{ Body: { id: number } }>('/', async (request) => {
    expect(reportProblem(null, request)).type.toBe<ProblemDocument>()
  })
  expect(reportProblem(null, undefined)).type.toBe<ProblemDocument>()
  expect(relayProblem(undefined)).type.toBe<Problem>()
  expect(declareProblems).type.toBeCallableWith(Fastify({ http2: true }), [401])
  expect(declareProblems).type.not.toBeCallableWith(app, ['401'])
  Fastify({ http2: true }).get('/', async (request) => reportProblem(null, request))
})

test('extend is synchronous', () => {
  const members: Record<string, unknown> = {}
  for (const extend of [() => members, () => new (class { region = 'eu' })(), (): object => ({}), () => undefined]) {
    expect(problemJson).type.toBeCallableWith(app, { extend })
  }
  expect(problemJson).type.not.toBeCallableWith(app, { extend: async () => ({ region: 'eu' }) })
})
