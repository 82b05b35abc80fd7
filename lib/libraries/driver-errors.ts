import { read, readString } from '../util/safe-read'
import { firstFrameOf, packageOf } from './stack'

// Matched against the error's `name`, and the names of its class and superclasses.
const DRIVER_ERROR_NAMES = [
  /^Mongo(ose|Server\w*|Network\w*)?Error$/,
  /^(RedisError|MaxRetriesPerRequestError)$/,
  /^(PrismaClient\w+|DriverAdapterError)$/,
  /^Drizzle(Query)?Error$/,
  /^Sequelize\w*Error$/,
  /^TypeORMError$/,
  /^KnexTimeoutError$/,
  // MikroORM
  /^DriverException$/
]

/** Other ways to recognise a driver's error. Minifying changes the names of classes, but not these members. */
const DRIVER_SHAPES: ReadonlyArray<(error: object, code: string, names: string[]) => boolean> = [
  // pg and postgres
  (error) => readString(error, 'severity') !== undefined && ('routine' in error || 'severity_local' in error),
  (error, code) => /^(ERROR|FATAL|PANIC)$/.test(readString(error, 'severity') ?? '') && COMMON_SQLSTATE.test(code),
  // postgres, when a connection times out or closes
  (error, code) => code.startsWith('CONNECT') && read(error, 'errno') === code,
  // Objection
  (error) => read(error, 'nativeError') !== undefined && read(error, 'client') !== undefined,
  // mysql and mysql2
  (error) => readString(error, 'sqlState') !== undefined,
  (error, code) => code.startsWith('PROTOCOL_') && ('fatal' in error || /_LOST$|PACKET|_SEQUENCE_/.test(code)),
  // SQLite
  (_error, code) => /^(ERR_)?SQLITE_/.test(code),
  // MongoDB
  (error) => typeof read(error, 'hasErrorLabel') === 'function',
  // ioredis
  (error) => readString(read(error, 'command'), 'name') !== undefined && 'args' in Object(read(error, 'command')),
  // node-redis. One name is not enough, because an app may have its own `ErrorReply`.
  (_error, _code, names) => names.includes('ErrorReply') && names.some((name) => NODE_REDIS_REPLY.test(name))
]

// The SQLSTATE classes for connection, data, constraint, transaction, authorisation, resources and shutdown.
const COMMON_SQLSTATE = /^(08|2[2358]|5[37])[\dP]\d\d$/
const NODE_REDIS_REPLY = /^(SimpleError|BlobError|MultiErrorReply)$/

// Drivers also throw plain errors, such as "Connection terminated". Only the stack tells where those come from.
const DRIVER_PACKAGES: ReadonlySet<unknown> = new Set([
  'pg', 'pg-pool', 'pg-protocol', 'postgres', 'mysql', 'mysql2', 'mongodb', 'better-sqlite3', 'sqlite3',
  'ioredis', '@redis', '@prisma', 'drizzle-orm', 'sequelize', 'typeorm', 'knex'
])

// TypeORM, Sequelize and Mongoose. Drizzle, Knex and the drivers return nothing instead.
const NO_ROW_NAME = /^(EntityNotFoundError|SequelizeEmptyResultError|DocumentNotFoundError)$/
const PRISMA_NO_ROW_CODE = /^P20(01|15|18|25)$/

const MAX_CLASS_DEPTH = 10

/** Whether the error comes from a database's driver or an ORM. */
export function isDriverError (error: unknown): boolean {
  if (typeof error !== 'object' || error === null) return false
  const code = readString(error, 'code') ?? ''
  const names = namesOf(error)
  return names.some((name) => DRIVER_ERROR_NAMES.some((pattern) => pattern.test(name))) ||
    DRIVER_SHAPES.some((fits) => fits(error, code, names)) ||
    DRIVER_PACKAGES.has(packageOf(firstFrameOf(error))?.split('/')[0])
}

/** The driver's own error, which Sequelize and Objection keep in another member than `cause`. */
export function wrappedDriverErrorOf (error: unknown): unknown {
  const wrapped = read(error, 'original') ?? read(error, 'nativeError')
  // `isDriverError` formats the stack, which is too slow to do for every crash.
  return wrapped !== undefined && isDriverError(error) ? wrapped : undefined
}

/** Whether an ORM's error only says that there is no such row. */
export function isNoRowError (error: unknown): boolean {
  return NO_ROW_NAME.test(`${readString(error, 'name')}`) || PRISMA_NO_ROW_CODE.test(`${readString(error, 'code')}`)
}

function namesOf (error: object): string[] {
  const names = [String(readString(error, 'name'))]
  let type = read(error, 'constructor')
  while (typeof type === 'function' && names.length < MAX_CLASS_DEPTH) {
    names.push(String(readString(type, 'name')))
    type = Object.getPrototypeOf(type)
  }
  return names
}
