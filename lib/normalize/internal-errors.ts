import { underlyingErrors } from '../problem/causes'
import { read, readString } from '../util/safe-read'

/** An error that was never written for a client: a fault in the code, or in what the app depends on. */
export type InternalKind = 'bug' | 'infrastructure'

const ENGINE_ERRORS: ReadonlySet<unknown> = new Set([
  'TypeError', 'ReferenceError', 'RangeError', 'SyntaxError', 'EvalError', 'URIError'
])

// Matched against the error's `name`, and the names of its class and superclasses.
const DRIVER_ERROR_NAMES = [
  /^Mongo\w*Error$/,
  /^(RedisError|ErrorReply|MaxRetriesPerRequestError)$/,
  /^(PrismaClient\w+|DriverAdapterError)$/,
  /^Drizzle\w*Error$/,
  /^Sequelize\w+$/,
  /^TypeORMError$/,
  /^KnexTimeoutError$/
]

// Drivers also throw plain errors, such as "Connection terminated". Only the stack tells where those come from.
const DRIVER_PACKAGES: ReadonlySet<unknown> = new Set([
  'pg', 'pg-pool', 'pg-protocol', 'postgres', 'mysql', 'mysql2', 'mongodb', 'better-sqlite3', 'sqlite3',
  'ioredis', '@redis', '@prisma', 'drizzle-orm', 'sequelize', 'typeorm', 'knex'
])
const PACKAGE_OF_FIRST_FRAME = /\n {4}at (?:.*node_modules[\\/]([^\\/\n]+))?/

const MAX_CLASS_DEPTH = 10

/** What kind of internal error this is or was caused by, if any. */
export function internalKindOf (error: unknown): InternalKind | undefined {
  if (read(error, 'expose') === true) return undefined
  const errors = [error, ...underlyingErrors(error)]
  if (errors.some((one) => isSystemError(one) || isDriverError(one))) return 'infrastructure'
  return errors.some(isEngineError) ? 'bug' : undefined
}

/** Its message names a file or a host. */
export function isSystemError (error: unknown): boolean {
  return read(error, 'syscall') !== undefined
}

function isEngineError (error: unknown): boolean {
  // The message that `node:assert` generates quotes the values that it compared.
  return ENGINE_ERRORS.has(read(error, 'name')) || read(error, 'generatedMessage') === true
}

function isDriverError (error: unknown): boolean {
  const code = readString(error, 'code') ?? ''
  const isPostgres = readString(error, 'severity') !== undefined && /^[\dA-Z]{5}$/.test(code)
  const isMysql = readString(error, 'sqlState') !== undefined || code.startsWith('PROTOCOL_')
  const isSqlite = /^(ERR_)?SQLITE_/.test(code)
  return isPostgres || isMysql || isSqlite ||
    namesOf(error).some((name) => DRIVER_ERROR_NAMES.some((pattern) => pattern.test(name))) ||
    DRIVER_PACKAGES.has(PACKAGE_OF_FIRST_FRAME.exec(readString(error, 'stack') ?? '')?.[1])
}

function namesOf (error: unknown): string[] {
  const names = [String(readString(error, 'name'))]
  let type = read(error, 'constructor')
  while (typeof type === 'function' && names.length < MAX_CLASS_DEPTH) {
    names.push(String(readString(type, 'name')))
    type = read(type, '__proto__')
  }
  return names
}
