import t from 'tap'
import { toProblem } from '../../lib'
import { errorWith, SECRET } from '../support/app'

// Each error has only one sign, so this fails if a row is removed from a table of internal errors.

const each = (member, values, others = {}) => values.split(' ').map((value) => ({ [member]: value, ...others }))
const thrownIn = (path) => ({ stack: `Error: ${SECRET}\n    at query (/app/node_modules/${path}/index.js:1:1)` })
const request = new Request('http://127.0.0.1')

const PACKAGES = [
  'pg', 'pg-pool', 'pg-protocol', 'postgres', 'mysql', 'mysql2', 'mongodb', 'better-sqlite3', 'sqlite3', 'ioredis',
  '@redis/client', '@prisma/client', 'drizzle-orm', 'sequelize', 'typeorm', 'knex'
]

const INFRASTRUCTURE = [
  ...PACKAGES.map(thrownIn),
  ...each('name', 'MongoError MongooseError MongoServerError MongoServerSelectionError MongoNetworkTimeoutError'),
  ...each('name', 'RedisError MaxRetriesPerRequestError PrismaClientInitializationError DriverAdapterError'),
  ...each('name', 'DrizzleError DrizzleQueryError SequelizeDatabaseError TypeORMError KnexTimeoutError'),
  { name: 'DriverException' },
  ...each('severity', 'ERROR FATAL PANIC', { code: '57P01' }),
  ...each('code', '08006 22001 23505 25006 28P01 53300', { severity: 'ERROR' }),
  { severity: 'FEHLER', routine: 'exec' },
  { severity: 'FEHLER', severity_local: 'FEHLER' },
  { code: 'CONNECTION_CLOSED', errno: 'CONNECTION_CLOSED' },
  { nativeError: {}, client: 'postgres' },
  { sqlState: '28000' },
  { code: 'PROTOCOL_ERROR', fatal: true },
  ...each('code', 'PROTOCOL_CONNECTION_LOST PROTOCOL_UNEXPECTED_PACKET PROTOCOL_SEQUENCE_TIMEOUT'),
  ...each('code', 'SQLITE_BUSY ERR_SQLITE_ERROR'),
  { hasErrorLabel () {} },
  { command: { name: 'get', args: [] } },
  ...each('name', 'SimpleError BlobError MultiErrorReply', { constructor: class ErrorReply {} }),

  { syscall: 'connect' },
  ...each('code', 'ECONNRESET ECONNREFUSED ECONNABORTED ETIMEDOUT UND_ERR_SOCKET UND_ERR_HEADERS_TIMEOUT'),
  ...each('code', 'ERR_JWKS_TIMEOUT ABORT_ERR ERR_TLS_CERT_ALTNAME_INVALID'),
  { isAxiosError: true },
  { name: 'RequestError', timings: {} },
  ...['_tls_wrap', 'internal/tls/wrap'].map((module) => ({ stack: `Error\n    at onSecure (node:${module}:1:1)` })),
  { code: 'ERR_SSL_BAD_RECORD', library: 'SSL routines' },
  { code: 'ERR_SSL_BAD_RECORD', errno: 'ERR_SSL_BAD_RECORD' },
  ...each('name', 'CancelError CanceledError', { code: 'ERR_CANCELED' }),
  ...each('name', 'TimeoutError AbortError NetworkError', { request }),
  { name: 'TypeError', message: 'fetch failed' },
  ...['4 DEADLINE_EXCEEDED: ', '14 UNAVAILABLE: '].map((message) => ({ message, metadata: {} })),
  { code: 'ERR_JOSE_GENERIC', message: 'Expected 200 OK from the JSON Web Key Set HTTP response' }
]

const HIDDEN = [
  ...each('name', 'TypeError ReferenceError RangeError SyntaxError EvalError URIError'),
  { generatedMessage: true },
  ...each('name', 'EntityNotFoundError SequelizeEmptyResultError DocumentNotFoundError', thrownIn('typeorm')),
  ...each('code', 'P2001 P2015 P2018 P2025', { name: 'PrismaClientKnownRequestError' })
]

/** The status and the detail, for an error to which an auth plugin has given a 401. */
function answerTo (members) {
  const { status, detail } = toProblem(errorWith({ ...members, statusCode: 401 })).toJSON()
  return [status, detail]
}

t.test('each kind of infrastructure error is a 500 under an auth plugin', async (t) => {
  for (const members of INFRASTRUCTURE) t.strictSame(answerTo(members), [500, undefined], JSON.stringify(members))
})

t.test('each kind of bug, and of "no such row", keeps the 401 and loses its message', async (t) => {
  for (const members of HIDDEN) t.strictSame(answerTo(members), [401, undefined], JSON.stringify(members))
})

t.test('an error of another package keeps its status', async (t) => {
  for (const name of ['pg-boss', 'objection', '@mikro-orm/core']) t.equal(answerTo(thrownIn(name))[0], 401)
})
