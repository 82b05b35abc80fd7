import assert from 'node:assert/strict'
import { Ajv } from 'ajv'
import addFormats from 'ajv-formats'
import Fastify from 'fastify'
import problemJson from '../../lib'

export const SECRET = 'hunter2-s3cret'

const isDocument = addFormats(new Ajv()).compile({
  type: 'object',
  required: ['type', 'title', 'status'],
  properties: {
    type: { type: 'string', format: 'uri-reference' },
    title: { type: 'string' },
    status: { type: 'integer', minimum: 400, maximum: 599 },
    detail: { type: 'string' },
    instance: { type: 'string', format: 'uri-reference' }
  }
})

/** An app without the plugin, whose log lines are in `logs`. */
export function bareApp (t, serverOptions = {}) {
  const logs = []
  const app: any = Fastify({ logger: { stream: { write: (line) => logs.push(JSON.parse(line)) } }, forceCloseConnections: true, ...serverOptions })
  t.teardown(() => app.close())
  const at = (level) => () => logs.filter((line) => line.level === level)
  return { app, logs, warnings: at(40), errors: at(50) }
}

export async function build (t, options = {}, serverOptions = {}) {
  const built = bareApp(t, serverOptions)
  await built.app.register(problemJson, options)
  return built
}

/** Checks all that holds for every JSON problem response, and returns the document. */
export function problemOf ({ statusCode, headers, body }) {
  assert.equal(headers['content-type'], 'application/problem+json; charset=utf-8', body)
  assert.equal(headers['x-content-type-options'], 'nosniff')
  assert.ok(!JSON.stringify([headers, body]).includes(SECRET), `leaked: ${JSON.stringify(headers)} ${body}`)
  if (headers['content-length'] !== undefined) assert.equal(Number(headers['content-length']), Buffer.byteLength(body))
  const document = JSON.parse(body)
  assert.ok(isDocument(document), JSON.stringify(isDocument.errors))
  assert.equal(document.status, statusCode)
  return document
}

/** An app with one route that throws whatever `answer` is given. */
export async function thrower (t, options = {}, serverOptions = {}) {
  const built = await build(t, options, serverOptions)
  let next
  built.app.get('/', async (_request, reply) => {
    next.before?.(reply)
    throw next.value
  })
  async function respond (value, { before = undefined, ...request } = {}) {
    next = { value, before }
    built.logs.length = 0
    return built.app.inject({ url: '/', ...request })
  }
  return { ...built, respond, answer: async (value, request = {}) => problemOf(await respond(value, request)) }
}

export function errorWith (members, message = SECRET) {
  return Object.assign(new Error(message), members)
}

/** The `skip` option for a test of something that Fastify gained in 5.<minor>. */
export function since (minor) {
  return { skip: Number(require('fastify/package.json').version.split('.')[1]) < minor && `needs Fastify 5.${minor}` }
}
