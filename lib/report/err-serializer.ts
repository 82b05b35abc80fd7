import type { FastifyBaseLogger } from 'fastify'
import { cached } from '../util/cache'
import { read, readString } from '../util/safe-read'
import { tryOr } from '../util/try-or'
import { describe, type Description, limitMessage, limitName } from './describe'

// What an app's own `err` serializer keeps out of the log must stay out of `causes` too.

const kPinoSerializers = Symbol.for('pino.serializers')

type Serializer = (error: unknown) => unknown

const isStandard = new WeakMap<Serializer, boolean>()

export function serializersOf (log: FastifyBaseLogger): Record<string, Serializer | undefined> | undefined {
  return read(log, kPinoSerializers) as Record<string, Serializer> | undefined
}

/** The logger's `err` serializer, unless it is Pino's standard one, which hides nothing and formats every stack. */
export function ownErrSerializerOf (log: FastifyBaseLogger): Serializer | undefined {
  const serializer = serializersOf(log)?.err
  if (typeof serializer !== 'function') return undefined
  // An app may name its own function `errSerializer`, as Pino does.
  // So Pino's is recognised by its source, and not by its name.
  const isFromPino = cached(isStandard, serializer, () => String(serializer).includes('create(pinoErrProto)'))
  return isFromPino ? undefined : serializer
}

/** The entry of `causes` for a value. `undefined` if the app's serializer throws on it. */
export function describeForLog (log: FastifyBaseLogger, value: unknown): Description | undefined {
  const serializer = ownErrSerializerOf(log)
  return serializer === undefined ? describe(value) : tryOr(() => pickDescription(serializer(value)), undefined)
}

// Any other member may be one that the app redacts under `err`.
function pickDescription (serialized: unknown): Description {
  const message = typeof serialized === 'string' ? serialized : readString(serialized, 'message')
  return {
    name: limitName(readString(serialized, 'name') ?? readString(serialized, 'type')),
    message: message && limitMessage(message),
    code: limitName(readString(serialized, 'code'))
  }
}
