import type { FastifyBaseLogger, FastifyReply } from 'fastify'
import { errorWithoutStack } from '../problem/stack'
import { kPinoSerializers } from '../report/err-serializer'
import { isLevelEnabled } from '../report/log'
import { isRecord } from '../util/record'
import { read } from '../util/safe-read'

// Fastify's own error handler gets a hook's failure on a problem. It logs the failure, and sends it.

const kFilter = Symbol('fastify-problem-json.filter')

const MEMBERS_OF_DEFAULT_LINE = ['req', 'res', 'err']

type LogMethod = (...line: unknown[]) => void
type IsDropped = (reply: FastifyReply, error: unknown) => boolean

interface FilteredLogger {
  [kFilter]: { error: LogMethod, info: LogMethod, isDropped: IsDropped }
}

/**
 * Lets Fastify begin to send an error, as its own handler would, on a reply whose writes are discarded.
 * Only then does it note that no handler is left. Until then, a further failure of the hooks would end the process.
 */
export function runErrorHandlersToEnd (reply: FastifyReply, send: FastifyReply['send']): void {
  const status = reply.raw.statusCode
  const marker = errorWithoutStack('A hook or a stream failed while a problem was being sent')
  Object.defineProperties(reply, {
    sent: { value: false, configurable: true },
    // Fastify reads the status right after it has made that note. Stopping it there spares the hooks another run.
    statusCode: { get () { throw marker }, configurable: true }
  })
  try {
    send.call(reply, marker)
  } catch {
    // That was the marker.
  }
  Reflect.deleteProperty(reply, 'sent')
  Reflect.deleteProperty(reply, 'statusCode')
  reply.raw.statusCode = status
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
