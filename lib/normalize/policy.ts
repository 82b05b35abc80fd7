import { isDriverError } from '../libraries/driver-errors'
import {
  hasSystemMessage, type InternalKind, internalKindOf, isNetworkError, isSystemError, ownKindOf
} from '../libraries/internal-errors'
import { hasFastifyCode, isMarkedPublic, isMadeForResponse } from '../libraries/marks'
import { type Origin, originOf } from '../libraries/origin'
import { underlyingErrors } from '../problem/causes'
import { read, readString } from '../util/safe-read'

// Three functions decide what becomes of an error that is not a `Problem`: `isServerFault` its status, `disclosureOf`
// what the client sees, and `logsStack` its log level.

// Authentication plugins give these to whatever their callback throws.
const AUTH_STATUSES = [401, 403, 407]
// This many characters are enough to recognise a message.
const QUOTE_LENGTH = 40

/** An error with the status that it was given. */
export interface Facts {
  error: unknown
  status: number
  message: string | undefined
  /** Where the status comes from. `'hook'` is an `onSend` hook that failed on an earlier problem. */
  source: 'error' | 'boom' | 'reply' | 'validator' | 'hook'
  /** Defined for an internal error that has its 4xx only because any error in its place would get that status. */
  internalKind?: InternalKind | undefined
}

/** What a client sees of an error. Without `allHeaders`, it gets only those that tell it how to try again. */
export interface Disclosure {
  message: boolean
  code: boolean
  allHeaders: boolean
}

const DISCLOSURE_BY_ORIGIN: Record<Origin, Disclosure> = {
  app: { message: true, code: true, allHeaders: true },
  library: { message: false, code: false, allHeaders: false },
  unknown: { message: false, code: true, allHeaders: true }
}
const NO_TEXT: Disclosure = { message: false, code: false, allHeaders: true }

export function factsOf (error: unknown, status: number, source: 'error' | 'reply' | 'validator'): Facts {
  const facts: Facts = { error, status, source, message: readString(error, 'message') }
  if (status >= 500 || read(error, 'expose') === true) return facts
  // An error class from @fastify/error is defined together with its status, whatever its code is.
  const isImposed = source !== 'error' ||
    (mayBeFromAuthCallback(facts) && read(error, 'name') !== 'FastifyError' && ownKindOf(error) !== undefined)
  if (isImposed) facts.internalKind = internalKindOf(error)
  return facts
}

/** Whether the answer is a plain 500, in place of the error's 4xx. */
export function isServerFault ({ error, status, source, internalKind }: Omit<Facts, 'message'>): boolean {
  // A hook's 4xx with headers probably comes from a service that the hook called, such as a session store.
  if (source === 'hook') return status < 500 && read(error, 'headers') !== undefined && !isMarkedPublic(error)
  // The client's credentials or data could not be checked at all.
  return internalKind === 'infrastructure' && (source === 'validator' || AUTH_STATUSES.includes(status))
}

/** What the client sees of the error. `onUnknown` is called if only its unknown origin hides the message. */
export function disclosureOf (facts: Facts, hideForeignMessages: boolean | 'auto', onUnknown: () => void): Disclosure {
  const isHidden = isPrivate(facts)
  if (hideForeignMessages !== 'auto') {
    return isHidden || (hideForeignMessages && !isMarked(facts)) ? NO_TEXT : DISCLOSURE_BY_ORIGIN.app
  }
  const { error, status } = facts
  const isTrusted = status >= 500 || isMarked(facts) || isMadeForResponse(error) || read(error, 'isBoom') === true
  const origin = isTrusted ? 'app' : originOf(error)
  if (isHidden) return origin === 'library' ? DISCLOSURE_BY_ORIGIN.library : NO_TEXT
  if (origin === 'unknown') onUnknown()
  return DISCLOSURE_BY_ORIGIN[origin]
}

/** Whether a 4xx is logged at `warn` with its stack, and not at `info`. */
export function logsStack (facts: Facts): boolean {
  const { error, status, source, internalKind } = facts
  if (internalKind !== undefined) return internalKind !== 'no row'
  if (status >= 500 || source !== 'error') return false
  // As the cause of a 409 or a 404, a driver's error or a missing file is usually the expected reason.
  const isOutage = (cause: unknown): boolean =>
    mayBeFromAuthCallback(facts) ? ownKindOf(cause) === 'infrastructure' : isNetworkError(cause)
  return underlyingErrors(error).some(isOutage) || (read(error, 'expose') !== true && quotesPrivateCause(facts))
}

/** These rules hide a message under every value of `hideForeignMessages`. */
function isPrivate (facts: Facts): boolean {
  const { error, status, message, source, internalKind } = facts
  // Boom appends the message of an error that it wraps, and hides the message of a 500 itself.
  if (source === 'boom') return quotesPrivateCause(facts) || (repeats(message, error) && namesInfrastructure(error))
  const expose = read(error, 'expose')
  // http-errors sets `expose` on any error that it is given.
  if (expose === true) return hasSystemMessage(error)
  return status >= 500 || expose === false || internalKind !== undefined || isSystemError(error) ||
    quotesPrivateCause(facts)
}

function isMarked ({ error, source }: Facts): boolean {
  // Fastify gives a validator's error an `FST_` code, so there only `expose` counts.
  return source === 'validator' ? read(error, 'expose') === true : isMarkedPublic(error)
}

function quotesPrivateCause (facts: Facts): boolean {
  // As the cause of a 400, a `SyntaxError` usually comes from parsing the request, and tells the client what is wrong.
  const isInternal = (cause: unknown): boolean =>
    mayBeFromAuthCallback(facts) ? ownKindOf(cause) !== undefined : namesInfrastructure(cause)
  return underlyingErrors(facts.error).some((cause) => repeats(facts.message, cause) && isInternal(cause))
}

function mayBeFromAuthCallback ({ error, status, source }: Facts): boolean {
  return source !== 'boom' && AUTH_STATUSES.includes(status) && !hasFastifyCode(error)
}

function namesInfrastructure (error: unknown): boolean {
  return isSystemError(error) || isDriverError(error)
}

/** Whether the text repeats the error's message. */
export function repeats (text: string | undefined, error: unknown): boolean {
  const quote = readString(error, 'message')?.trim().slice(0, QUOTE_LENGTH) ?? ''
  return quote !== '' && text?.includes(quote) === true
}
