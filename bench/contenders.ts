import type { OutgoingHttpHeaders } from 'node:http'
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyServerOptions } from 'fastify'
import { ORDER_SCHEMA } from './scenarios'

export type Contender = 'problem-json' | 'sensible' | 'errors-enhanced' | 'error-iq' | 'floor'

/** The plugin's response to each scenario, by path. */
export type Model = Record<string, { status: number, headers: OutgoingHttpHeaders, text: string }>

type Build = (options: FastifyServerOptions, model: Model) => Promise<FastifyInstance>

/** Each loads its own packages, so that no process holds those of another. */
export const CONTENDERS: Record<Contender, Build> = {
  async 'problem-json' (options) {
    const { problemJson, serverOptions, httpErrors, defineProblem } = await import('fastify-problem-json')
    const NoSuchOrder = defineProblem({
      type: 'https://example.com/problems/no-such-order',
      title: 'There is no such order.',
      status: 404,
      extensions: {
        type: 'object',
        required: ['id', 'similar'],
        properties: { id: { type: 'integer' }, similar: { type: 'array', items: { type: 'string' } } }
      },
      detail: ({ id }) => `No order ${id}`
    })
    const app = Fastify({ ...serverOptions, ...options })
    await app.register(problemJson)
    return addRoutes(app, httpErrors.notFound, (id) => new NoSuchOrder({ id, similar: ['/orders/24', '/orders/43'] }))
  },

  async sensible (options) {
    const { fastifySensible } = await import('@fastify/sensible')
    const app = Fastify(options)
    await app.register(fastifySensible)
    return addRoutes(app, app.httpErrors.notFound)
  },

  async 'errors-enhanced' (options) {
    const { plugin } = await import('fastify-http-errors-enhanced')
    const { NotFoundError } = await import('http-errors-enhanced')
    const app = Fastify(options)
    // Its defaults under NODE_ENV=production.
    await app.register(plugin, { hideUnhandledErrors: true, convertResponsesValidationErrors: false })
    return addRoutes(app, (detail) => new NotFoundError(detail))
  },

  async 'error-iq' (options) {
    const { registerFastifyHandler } = await import('@common-sense/error-iq/fastify')
    const { NotFound } = await import('@common-sense/error-iq')
    const app = Fastify(options)
    registerFastifyHandler(app)
    return addRoutes(app, (detail) => new NotFound({ detail }))
  },

  /** The least that any error handler can do: errors without a stack, answered with the plugin's bytes as constants. */
  async floor (options, model) {
    const app = Fastify({ ...options, schemaErrorFormatter: () => errorWithoutStack('Not valid') })
    function sendConstant (reply: FastifyReply): void {
      const { status, headers, text } = model[reply.request.url]!
      reply.code(status).headers(headers).send(text)
    }
    app.setErrorHandler((_error, _request, reply) => sendConstant(reply))
    app.setNotFoundHandler((_request, reply) => sendConstant(reply))
    return addRoutes(app, errorWithoutStack)
  }
}

class NoOrderError extends Error {
  statusCode = 404
}

class ExposedError extends NoOrderError {
  expose = true
}

function errorWithoutStack (message: string): Error {
  const limit = Error.stackTraceLimit
  Error.stackTraceLimit = 0
  const error = new Error(message)
  Error.stackTraceLimit = limit
  return error
}

function addRoutes (
  app: FastifyInstance,
  notFound: (detail: string) => Error,
  defined: (id: number) => Error = (id) => notFound(`No order ${id}`)
): FastifyInstance {
  type ById = { Params: { id: string } }
  app.get<ById>('/thrown/:id', async ({ params }) => { throw notFound(`No order ${params.id}`) })
  app.get<ById>('/defined/:id', async ({ params }) => { throw defined(Number(params.id)) })
  app.get<ById>('/own/:id', async ({ params }) => { throw new NoOrderError(`No order ${params.id}`) })
  app.get<ById>('/exposed/:id', async ({ params }) => { throw new ExposedError(`No order ${params.id}`) })
  app.post('/orders', { schema: { body: ORDER_SCHEMA } }, async () => ({ id: 1 }))
  app.get('/crash', async () => { throw new Error('The database is down') })
  app.get('/success', async () => ({ id: 42, product: 'teapot' }))
  return app
}
