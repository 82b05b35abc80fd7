import type { FastifyBaseLogger, FastifyReply } from 'fastify'
import { errorWithoutStack } from '../problem/stack'
import { kPinoSerializers } from '../report/err-serializer'
import { isLevelEnabled } from '../report/log'
import { isRecord } from '../util/record'
import { isInstance, read } from '../util/safe-read'

// Fastify's own error handler gets a hook's failure on a problem. It logs the failure, and sends it.

const kFilter = Symbol('fastify-problem-json.filter')

const NO_ERROR = 'A hook or a stream failed with a value that is not an Error'
const MEMBERS_OF_DEFAULT_LINE = ['req', 'res', 'err']

type LogMethod = (...line: unknown[]) => void
type IsDropped = (reply: FastifyReply, error: unknown) => boolean

interface FilteredLogger {
  [kFilter]: { error: LogMethod, info: LogMethod, isDropped: IsDropped }
}

/**
 * Hands a failure on to the remaining error handlers, as Fastify would, on a reply whose writes are discarded.
 * Only then does Fastify note that no handler is left. Until it has, a further failure would end the process.
 */
export function runErrorHandlersToEnd (reply: FastifyReply, send: FastifyReply['send'], failure: unknown): void {
  const { raw } = reply
  const status = raw.statusCode
  // Fastify would take anything else for a body.
  const error = isInstance(failure, Error) ? failure : errorWithoutStack(NO_ERROR, { cause: failure })

  // Fastify reads the status right after it has made that note. Stopping it there spares the hooks another run.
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
    // That was `getStatus`.
  }
  Reflect.deleteProperty(reply, 'sent')
  Reflect.deleteProperty(reply, 'statusCode')
  raw.statusCode = status
}

/**
 * Makes a request's Pino logger skip the line of Fastify's handler, which would have the wrong status.
 * Any other logger is left as it is. The filter holds nothing of the request, so requests may share a logger.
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

// A line with a message or a member of its own is the app's.
function isKept ([entry, message]: unknown[], isDropped: IsDropped): boolean {
  if (!isRecord(entry) || !isRecord(entry.res) || !('err' in entry)) return true
  const isDefaultLine = message === read(entry.err, 'message') &&
    Object.keys(entry).every((name) => MEMBERS_OF_DEFAULT_LINE.includes(name))
  return !isDefaultLine || !isDropped(entry.res as object as FastifyReply, entry.err)
}
