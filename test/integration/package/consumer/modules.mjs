import assert from 'node:assert/strict'
import { createRequire } from 'node:module'
import Fastify from 'fastify'
import problemJson, { httpErrors } from 'fastify-problem-json'

const require = createRequire(import.meta.url)

const EXPORTS = {
  'fastify-problem-json': [
    'Problem',
    'assert',
    'attempt',
    'declareProblems',
    'defineProblem',
    'httpErrors',
    'isProblem',
    'mapError',
    'must',
    'problemJson',
    'relayProblem',
    'reportProblem',
    'serverOptions',
    'statusFromMessage',
    'statusFromTokenError',
    'toProblem', 'validationError'
  ],
  'fastify-problem-json/schema': [
    'ProblemSchema',
    'ValidationProblemSchema',
    'problemResponses',
    'problemSchema',
    'transformProblems'
  ],
  'fastify-problem-json/client': ['fieldErrors', 'hasType', 'readProblem']
}
for (const [entry, names] of Object.entries(EXPORTS)) {
  const imported = await import(entry)
  assert.deepEqual(
    Object.keys(imported).filter((name) => !['default', '__esModule', 'module.exports'].includes(name)),
    names
  )
  for (const name of names) assert.equal(imported[name], require(entry)[name])
}
assert.equal(problemJson, require('fastify-problem-json'))

const app = Fastify()
await app.register(problemJson)
app.get('/', async () => { throw httpErrors.notFound('No order') })
const response = await app.inject('/')
assert.equal(response.headers['content-type'], 'application/problem+json; charset=utf-8')
assert.deepEqual(response.json(), {
  type: 'about:blank',
  title: 'Not Found',
  status: 404,
  detail: 'No order',
  instance: '/',
  requestId: 'req-1'
})
