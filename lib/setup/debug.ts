import type { FastifyInstance } from 'fastify'
import { keepClientErrorStacks } from '../problem/stack'
import { hasLogger, warnAtStartUp } from './start-up-warning'

export function startDebugging (app: FastifyInstance): void {
  if (hasLogger(app)) {
    warnAtStartUp(app, 'debug is on, so responses show hidden messages, stacks and causes. Never use it in production.')
  }
  const release = keepClientErrorStacks()
  app.addHook('onClose', async () => release())
}
