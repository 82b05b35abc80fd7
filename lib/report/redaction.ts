import type { FastifyBaseLogger } from 'fastify'
import { cached } from '../util/cache'
import { isRecord } from '../util/record'
import { read } from '../util/safe-read'
import { tryOr } from '../util/try-or'
import type { Description } from './describe'
import { serializersOf } from './err-serializer'

// Pino does not show its `redact` paths. But it applies them to the bindings of a child logger, and returns those.

/** A request or an app. */
export interface LogSource {
  log: FastifyBaseLogger
  routeOptions?: { config: object }
}

// A message that is no string also reveals a censor function that changes only some texts.
const PROBE = { message: 0, code: 'probe' }
const AS_IT_IS = { serializers: { err: (value: unknown) => value } }
const redactsByLogger = new WeakMap<object, boolean>()

export function redactsMessages ({ log, routeOptions }: LogSource): boolean {
  // Each request has a new child logger, but those of one route have the same paths.
  return cached(redactsByLogger, routeOptions?.config ?? log, () =>
    serializersOf(log) !== undefined && JSON.stringify(asErr(log, PROBE)) !== JSON.stringify(PROBE))
}

/** Applies the logger's `redact` paths for `err` to an entry of `causes`. */
export function redact (source: LogSource, entry: Description): Description {
  if (!redactsMessages(source)) return entry
  const redacted = asErr(source.log, entry)
  const result = isRecord(redacted) ? redacted : { name: entry.name, code: entry.code, message: redacted }
  // A stack repeats the message.
  return (result.message === entry.message ? result : { ...result, stack: undefined }) as Description
}

function asErr (log: FastifyBaseLogger, value: object): unknown {
  return tryOr(() => {
    const child = log.child({ err: value }, AS_IT_IS) as FastifyBaseLogger & { bindings: () => unknown }
    return read(child.bindings(), 'err')
  }, undefined)
}
