import assert from 'node:assert/strict'
import { Ajv } from 'ajv'
import addFormats from 'ajv-formats'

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

export function errorWith (members, message = SECRET) {
  return Object.assign(new Error(message), members)
}

/** The `skip` option for a test of something that Fastify gained in 5.<minor>. */
export function since (minor) {
  return { skip: Number(require('fastify/package.json').version.split('.')[1]) < minor && `needs Fastify 5.${minor}` }
}

/** A pattern for `t.match` whose strings must be equal. Otherwise a string also matches any text that contains it. */
export function exactly (pattern) {
  if (typeof pattern === 'string') return new RegExp(`^${pattern.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}$`)
  if (Array.isArray(pattern)) return pattern.map(exactly)
  if (pattern?.constructor !== Object) return pattern
  return Object.fromEntries(Object.entries(pattern).map(([key, value]) => [key, exactly(value)]))
}
