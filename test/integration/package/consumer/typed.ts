import { equal } from 'node:assert/strict'
import Fastify from 'fastify'
import problemJson, { defineProblem, httpErrors, Problem, serverOptions } from 'fastify-problem-json'
import { readProblem } from 'fastify-problem-json/client'
import { problemResponses, problemSchema } from 'fastify-problem-json/schema'

// Exported, so that the compiler has to be able to name their types.
export const Locked = defineProblem({
  type: '/locked',
  title: 'Locked',
  status: 423,
  extensions: { type: 'object', required: ['by'], properties: { by: { type: 'string' } } }
})
export const responses = problemResponses(Locked, 404)
export const schema = problemSchema(Locked)
export const locked = new Locked({ by: 'ann' })
export const missing = httpErrors.notFound()
export const options = { ...serverOptions }

async function main () {
  const app = Fastify(options)
  await app.register(problemJson)
  app.get('/', { schema: { response: responses } }, async (_request, reply) => reply.problem(locked))
  const document = await readProblem(await fetch(await app.listen({ host: '127.0.0.1', port: 0 })))
  await app.close()
  equal(Locked.matches(document) && document.by, 'ann')
  equal(app.httpErrors.gone() instanceof Problem, true)
}

main()
