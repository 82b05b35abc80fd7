import { isDriverError } from '../libraries/driver-errors'
import { internalKindOf, isNetworkError, isSystemError, ownKindOf } from '../libraries/internal-errors'
import { hasFastifyCode, isMarkedPublic, ownStatusOf } from '../libraries/marks'
import { underlyingErrors } from '../problem/causes'
import { read, readString } from '../util/safe-read'

// Authentication plugins give these to whatever their callback throws.
const AUTH_STATUSES = [401, 403, 407]

// This many characters are enough to recognise a message.
const QUOTE_LENGTH = 40

/**
 * `'crash'` is a plain 500. Otherwise the status is kept, and `sendsText` says whether the message and code are sent.
 * `raisesToWarn` logs a 4xx at `warn`, with its stack.
 */
type Verdict = 'crash' | { sendsText: boolean, raisesToWarn: boolean }

/** Decides what is sent and logged for an error with a status. The first numbered rule that matches applies. */
export function verdictOn (error: unknown, status: number, hideForeignMessages: boolean): Verdict {
  const expose = read(error, 'expose')
  // 1. The error has a 5xx status, which is always logged at `error`.
  if (status >= 500) return { sendsText: expose === true, raisesToWarn: false }

  const isAuthStatus = AUTH_STATUSES.includes(status)
  const mayBeFromAuthCallback = isAuthStatus && !hasFastifyCode(error)
  const isStatusFromReply = ownStatusOf(error) === undefined
  const isStatusFromAuthPlugin = !isStatusFromReply && mayBeFromAuthCallback && isInternalError(error)
  // An imposed status is given to any error, so it does not show that this error was written for a client.
  const isStatusImposed = isStatusFromReply || isStatusFromAuthPlugin
  const internalKind = isStatusImposed ? internalKindOf(error) : undefined
  const causes = isStatusImposed ? [] : underlyingErrors(error)
  const hasOutage = causes.some((cause) => isOutage(cause, mayBeFromAuthCallback))
  const isQuotedAndPrivate = (cause: unknown): boolean =>
    quotes(readString(error, 'message'), cause) && isPrivate(cause, mayBeFromAuthCallback)

  // 2. The app has marked the message as public.
  if (expose === true) return { sendsText: true, raisesToWarn: hasOutage }
  // 3. The client's credentials could not be checked at all, so the fault is the server's.
  if (internalKind === 'infrastructure' && isAuthStatus) return 'crash'
  // 4. The status was imposed on an internal error.
  if (internalKind !== undefined) return { sendsText: false, raisesToWarn: internalKind !== 'no row' }
  // 5. The message repeats the message of an internal error.
  if (causes.some(isQuotedAndPrivate)) return { sendsText: false, raisesToWarn: true }
  // 6. The message is marked as private, or names a file or a host.
  if (expose === false || isSystemError(error)) return { sendsText: false, raisesToWarn: hasOutage }
  // 7. Any other error.
  return { sendsText: !hideForeignMessages || isMarkedPublic(error), raisesToWarn: hasOutage }
}

/**
 * Whether the text repeats the message of a system or driver error. That may be the error itself or one of its causes.
 */
export function quotesInfrastructure (text: string | undefined, error: unknown): boolean {
  return [error, ...underlyingErrors(error)].some((one) => quotes(text, one) && namesInfrastructure(one))
}

function isInternalError (error: unknown): boolean {
  // An error class from @fastify/error is defined together with its status, whatever its code is.
  return read(error, 'name') !== 'FastifyError' && ownKindOf(error) !== undefined
}

// An outage is a failure of a service that the app needs.
// As the cause of a 409 or a 404, a driver's error or a missing file is usually the expected reason, and not an outage.
function isOutage (cause: unknown, isDuringAuth: boolean): boolean {
  return isDuringAuth ? ownKindOf(cause) === 'infrastructure' : isNetworkError(cause)
}

// As the cause of a 400, a `SyntaxError` usually comes from parsing the request, and tells the client what is wrong.
function isPrivate (cause: unknown, isDuringAuth: boolean): boolean {
  return isDuringAuth ? ownKindOf(cause) !== undefined : namesInfrastructure(cause)
}

function namesInfrastructure (error: unknown): boolean {
  return isSystemError(error) || isDriverError(error)
}

/** Whether the text repeats the error's message. */
function quotes (text: string | undefined, error: unknown): boolean {
  const quote = readString(error, 'message')?.trim().slice(0, QUOTE_LENGTH) ?? ''
  return quote !== '' && text?.includes(quote) === true
}
