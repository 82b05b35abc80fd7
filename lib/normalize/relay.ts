import { inspect } from 'node:util'
import { kReceivedStatus, kSentType } from '../problem/brands'
import { STANDARD_MEMBERS } from '../problem/document'
import { Problem } from '../problem/problem'
import { errorWithoutStack } from '../problem/stack'
import { isErrorStatus } from '../problem/status'
import { isPlainObject } from '../util/record'
import { read, readString } from '../util/safe-read'
import { isUriReference } from '../util/uri'

// These members describe the other service's request and its internals.
const PRIVATE_MEMBERS = ['instance', 'requestId', 'traceId', 'debug']

/**
 * Creates a problem that passes on another service's document, from `readProblem` or as parsed JSON. Its `instance`,
 * `requestId`, `traceId` and `debug` are only logged. Any value that is not a document gives a plain 502.
 *
 * @example
 * if (hasType(received, '/problems/out-of-stock')) throw relayProblem(received)
 */
export function relayProblem (received: unknown): Problem {
  if (!isDocument(received)) return new Problem(502, undefined, { cause: received })

  const dropped = Object.fromEntries(PRIVATE_MEMBERS.map((name) => [name, received[name]]))
  const message = `Received from another service: ${inspect(dropped, { breakLength: Infinity })}`
  const cause = errorWithoutStack(message, { cause: received })
  // RFC 9457 makes the member optional.
  const status = received.status ?? read(received, kReceivedStatus)
  if (!isErrorStatus(status)) return new Problem(502, undefined, { cause })

  // `readProblem` has resolved the type against the other service's address.
  const type = read(received, kSentType) ?? received.type
  const isExtension = (name: string): boolean =>
    name !== 'code' && !STANDARD_MEMBERS.has(name) && !PRIVATE_MEMBERS.includes(name)
  return new Problem(status, readString(received, 'detail'), {
    type: isUriReference(type) ? type as string : undefined,
    title: readString(received, 'title'),
    code: readString(received, 'code'),
    extensions: Object.fromEntries(Object.entries(received).filter(([name]) => isExtension(name))),
    expose: true,
    cause
  })
}

// An error or a response, passed in the document's place, has a `status` too. Its members are not for a client.
function isDocument (value: unknown): value is Record<string, unknown> {
  return isPlainObject(value) && !('headers' in value && 'data' in value)
}
