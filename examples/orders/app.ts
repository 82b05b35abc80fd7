import { randomUUID } from 'node:crypto'
import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import Fastify, { type FastifyInstance, type FastifyServerOptions } from 'fastify'
import problemJson, { serverOptions } from 'fastify-problem-json'
import { transformProblems } from 'fastify-problem-json/schema'
import { OutOfStock, ProductRetired } from './problems'
import { orderRoutes } from './routes'

export async function buildApp (options: FastifyServerOptions = {}): Promise<FastifyInstance> {
  // Fastify's default request ids repeat across processes.
  const app = Fastify({ ...serverOptions, genReqId: () => randomUUID(), ...options })

  await app.register(problemJson, {
    formats: ['json', 'html'],
    methodNotAllowed: true,
    checkRoutes: 'warn',
    typePages: { prefix: '/problems', types: [OutOfStock, ProductRetired] }
  })
  await app.register(swagger, {
    openapi: { openapi: '3.1.0', info: { title: 'Orders', version: '1.0.0' } },
    transformObject: transformProblems
  })
  await app.register(swaggerUi, { routePrefix: '/docs' })
  await app.register(orderRoutes)
  return app
}
