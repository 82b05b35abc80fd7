import sensible, { type HttpError } from '@fastify/sensible'
import Fastify from 'fastify'
import problemJson, { httpErrors } from 'fastify-problem-json'

const app = Fastify().register(sensible).register(problemJson)

app.get('/', async (_request, reply) => {
  app.httpErrors.notFound() satisfies HttpError
  // @ts-expect-error: this helper is sensible's, which takes no options
  reply.notFound('No order', { code: 'GONE' })
  return reply.problem(httpErrors.gone())
})
