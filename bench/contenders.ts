import type { OutgoingHttpHeaders } from 'node:http'
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyServerOptions } from 'fastify'
import { ORDER_SCHEMA, SCENARIOS } from './scenarios'

export type Contender = 'problem-json' | 'sensible' | 'errors-enhanced' | 'error-iq' | 'floor'

interface Errors {
  notFound: (detail: string) => Error
  defined?: (id: number) => Error
  helper?: (reply: FastifyReply, detail: string) => FastifyReply
}

/** The plugin's response to each scenario, by path. */
export type Model = Record<string, { status: number, headers: OutgoingHttpHeaders, text: string }>

type Build = (options: FastifyServerOptions, model: Model) => Promise<FastifyInstance>

const replyNotFound: Errors['helper'] = (reply, detail) => reply.notFound(detail)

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
    addRoutes(app, {
      notFound: httpErrors.notFound,
      defined: (id) => new NoSuchOrder({ id, similar: ['/orders/24', '/orders/43'] }),
      helper: replyNotFound
    })
    return app
  },

  async sensible (options) {
    const { fastifySensible } = await import('@fastify/sensible')
    const app = Fastify(options)
    await app.register(fastifySensible)
    addRoutes(app, { notFound: app.httpErrors.notFound, helper: replyNotFound })
    return app
  },

  async 'errors-enhanced' (options) {
    const { plugin } = await import('fastify-http-errors-enhanced')
    const { NotFoundError } = await import('http-errors-enhanced')
    const app = Fastify(options)
    // Its defaults under NODE_ENV=production.
    await app.register(plugin, { hideUnhandledErrors: true, convertResponsesValidationErrors: false })
    addRoutes(app, { notFound: (detail) => new NotFoundError(detail) })
    return app
  },

  async 'error-iq' (options) {
    const { registerFastifyHandler } = await import('@common-sense/error-iq/fastify')
    const { NotFound } = await import('@common-sense/error-iq')
    const app = Fastify(options)
    registerFastifyHandler(app)
    addRoutes(app, { notFound: (detail) => new NotFound({ detail }) })
    return app
  },

  /** Sends the plugin's own responses as constants. */
  async floor (options, model) {
    const app = Fastify(options)
    for (const { path, body } of SCENARIOS) {
      const { status, headers, text } = model[path]!
      app.route({
        method: body === undefined ? 'GET' : 'POST',
        url: path.replace('42', ':id'),
        handler: async (_request, reply) => {
          reply.code(status).headers(headers)
          return text
        }
      })
    }
    return app
  }
}

function addRoutes (app: FastifyInstance, { notFound, defined, helper }: Errors): void {
  type ById = { Params: { id: string } }
  app.get<ById>('/thrown/:id', async ({ params }) => { throw notFound(`No order ${params.id}`) })
  app.get<ById>('/defined/:id', async ({ params }) => {
    throw defined?.(Number(params.id)) ?? notFound(`No order ${params.id}`)
  })
  app.get<ById>('/returned/:id', async ({ params }) => notFound(`No order ${params.id}`))
  app.get<ById>(
    '/helper/:id',
    async ({ params }, reply) => helper?.(reply, `No order ${params.id}`) ?? notFound(`No order ${params.id}`)
  )
  app.post('/orders', { schema: { body: ORDER_SCHEMA } }, async () => ({ id: 1 }))
  app.get('/crash', async () => { throw new Error('The database is down') })
  app.get('/success', async () => ({ id: 42, product: 'teapot' }))
}
