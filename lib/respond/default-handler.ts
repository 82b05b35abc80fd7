import type { FastifyBaseLogger, FastifyReply } from 'fastify'
import { errorWithoutStack } from '../problem/stack'
import { kPinoSerializers } from '../report/err-serializer'
import { isLevelEnabled } from '../report/log'
import { isRecord } from '../util/record'
import { isInstance, read } from '../util/safe-read'

// If an `onSend` hook fails while a problem is being sent, Fastify's default error handler gets that failure, logs it
// and sends it. The functions in this file keep that from reaching the client or the log.

const kFilter = Symbol('fastify-problem-json.filter')

const NO_ERROR = 'A hook or a stream failed with a value that is not an Error'
const MEMBERS_OF_DEFAULT_LINE = ['req', 'res', 'err']

type LogMethod = (...line: unknown[]) => void
type IsDropped = (reply: FastifyReply, error: unknown) => boolean

interface FilteredLogger {
  [kFilter]: { error: LogMethod, info: LogMethod, isDropped: IsDropped }
}

/**
 * Passes a failure to the remaining error handlers, as Fastify would, on a reply whose writes are ignored. Only after
 * that does Fastify record that no error handler is left. Before that, another failure would end the process.
 */
export function runErrorHandlersToEnd (reply: FastifyReply, send: FastifyReply['send'], failure: unknown): void {
  const { raw } = reply
  const status = raw.statusCode
  // Fastify would treat any value other than an `Error` as a body.
  const error = isInstance(failure, Error) ? failure : errorWithoutStack(NO_ERROR, { cause: failure })

  // Fastify reads `reply.statusCode` just after it records that no handler is left.
  // Throwing at that point keeps the `onSend` hooks from running again.
  function getStatus (): number {
    if (new Error().stack?.includes('fallbackErrorHandler') === true) throw error
    return raw.statusCode
  }
  Object.defineProperties(reply, {
    sent: { value: false, configurable: true },
    statusCode: { get: getStatus, set: reply.code, configurable: true }
  })
  try {
    send.call(reply, error)
  } catch {
    // `getStatus` throws this error on purpose.
  }
  Reflect.deleteProperty(reply, 'sent')
  Reflect.deleteProperty(reply, 'statusCode')
  raw.statusCode = status
}

/**
 * Makes a request's Pino logger skip the line of Fastify's default error handler, which would have the wrong status.
 * Other loggers are not changed. The filter keeps no reference to the request, so requests may share a logger.
 */
export function dropDefaultErrorLine (log: FastifyBaseLogger, isDropped: IsDropped): void {
  const filtered = log as FastifyBaseLogger & Partial<FilteredLogger>
  if (!(kPinoSerializers in log) || filtered[kFilter] !== undefined) return
  filtered[kFilter] = { error: log.error as LogMethod, info: log.info as LogMethod, isDropped }
  if (isLevelEnabled(log, 'error')) filtered.error = error
  if (isLevelEnabled(log, 'info')) filtered.info = info
}

function error (this: FilteredLogger, ...line: unknown[]): void {
  if (isKept(line, this[kFilter].isDropped)) this[kFilter].error.apply(this, line)
}

function info (this: FilteredLogger, ...line: unknown[]): void {
  if (isKept(line, this[kFilter].isDropped)) this[kFilter].info.apply(this, line)
}

// A line with another message or an extra member was written by the app, and is kept.
function isKept ([entry, message]: unknown[], isDropped: IsDropped): boolean {
  if (!isRecord(entry) || !isRecord(entry.res) || !('err' in entry)) return true
  const isDefaultLine = message === read(entry.err, 'message') &&
    Object.keys(entry).every((name) => MEMBERS_OF_DEFAULT_LINE.includes(name))
  return !isDefaultLine || !isDropped(entry.res as object as FastifyReply, entry.err)
}
