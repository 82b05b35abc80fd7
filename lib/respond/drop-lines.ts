import type { FastifyBaseLogger } from 'fastify'
import { isLevelEnabled } from './log'

const kPinoSerializers = Symbol.for('pino.serializers')
const kFilter = Symbol('fastify-problem-json.filter')

type LogMethod = (entry: unknown, ...rest: unknown[]) => void

interface FilteredLogger {
  [kFilter]: { error: LogMethod, info: LogMethod, isDropped: (entry: unknown) => boolean }
}

/**
 * Makes a request's Pino logger skip some lines at `error` and `info`. Any other logger is left as it is.
 * The filter holds nothing of the request, so it does no harm where requests share a logger.
 */
export function dropLines (log: FastifyBaseLogger, isDropped: (entry: unknown) => boolean): void {
  const filtered = log as FastifyBaseLogger & Partial<FilteredLogger>
  if (!(kPinoSerializers in log) || filtered[kFilter] !== undefined) return
  filtered[kFilter] = { error: log.error as LogMethod, info: log.info as LogMethod, isDropped }
  if (isLevelEnabled(log, 'error')) filtered.error = error
  if (isLevelEnabled(log, 'info')) filtered.info = info
}

function error (this: FilteredLogger, entry: unknown, ...rest: unknown[]): void {
  if (!this[kFilter].isDropped(entry)) this[kFilter].error.call(this, entry, ...rest)
}

function info (this: FilteredLogger, entry: unknown, ...rest: unknown[]): void {
  if (!this[kFilter].isDropped(entry)) this[kFilter].info.call(this, entry, ...rest)
}
