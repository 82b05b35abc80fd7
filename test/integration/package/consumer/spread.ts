import { defineProblem } from 'fastify-problem-json'
import { problemResponses, ProblemSchema, ValidationProblemSchema } from 'fastify-problem-json/schema'

const Out = defineProblem({
  type: '/out', title: 'Out', status: 409, extensions: { type: 'object', properties: { left: { type: 'integer' } } }
})

// A spread makes the compiler write out the type of each member.
export const response = { ...problemResponses(Out, 404) }
export const schemas = { any: ProblemSchema, invalid: ValidationProblemSchema, entry: response[409].content }
