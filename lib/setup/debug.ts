import type { FastifyInstance } from 'fastify'
import { keepClientErrorStacks } from '../problem/stack'

export function startDebugging (app: FastifyInstance): void {
  app.log.warn(
    'fastify-problem-json: debug is on, so responses show hidden messages, stacks and causes. ' +
    'Never use it in production.'
  )
  const release = keepClientErrorStacks()
  app.addHook('onClose', async () => release())
}
