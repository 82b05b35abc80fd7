import { underlyingErrors } from '../problem/causes'
import { read, readString } from '../util/safe-read'
import { isDriverError } from './driver-errors'
import { internalKindOf, isSystemError, ownKindOf } from './internal-errors'

// Authentication plugins give these to whatever their callback throws.
const AUTH_STATUSES = [401, 403, 407]

// Enough of a message to know it by.
const QUOTE_LENGTH = 40

/** What the internal errors in or behind an error mean for its problem. */
interface Verdict {
  isCrash?: boolean
  hidesText?: boolean
  logsStack?: boolean
}

export function judge (
  error: unknown,
  status: number,
  { hasOwnStatus, isFromPlugin }: { hasOwnStatus: boolean, isFromPlugin: boolean }
): Verdict {
  if (status >= 500) return {}
  const isAuth = AUTH_STATUSES.includes(status)
  const mayBeFromCallback = isAuth && !isFromPlugin
  const isAppsOwn = hasOwnStatus && !(mayBeFromCallback && ownKindOf(error) !== undefined)
  if (isAppsOwn) return judgeCauses(error, mayBeFromCallback)

  const kind = internalKindOf(error)
  return {
    // The client's credentials could not be checked at all, so they are not what is wrong.
    isCrash: isAuth && kind === 'infrastructure',
    hidesText: kind !== undefined,
    logsStack: kind !== undefined && kind !== 'no row'
  }
}

/** Whether the text repeats the message of a system or driver error, which the error is or was caused by. */
export function quotesInfrastructure (text: string | undefined, error: unknown): boolean {
  return [error, ...underlyingErrors(error)].some((one) => quotes(text, one) && isFromOutside(one))
}

/** Whoever gave the error its status has looked at its causes. They count only if the message repeats one. */
function judgeCauses (error: unknown, isAuth: boolean): Verdict {
  const causes = underlyingErrors(error)
  const message = readString(error, 'message')
  const isPrivate = (cause: unknown): boolean => isAuth ? ownKindOf(cause) !== undefined : isFromOutside(cause)
  const hidesText = read(error, 'expose') !== true && causes.some((cause) => quotes(message, cause) && isPrivate(cause))
  // Behind a 409 or a 404, a driver's error or a missing file is most often the very reason, and no outage.
  const isOutage = (cause: unknown): boolean => isAuth ? ownKindOf(cause) === 'infrastructure' : isNetworkError(cause)
  return { hidesText, logsStack: hidesText || causes.some(isOutage) }
}

/** Unlike a `SyntaxError` from parsing the request, such an error names hosts, files and tables. */
function isFromOutside (error: unknown): boolean {
  return isSystemError(error) || isDriverError(error)
}

function isNetworkError (error: unknown): boolean {
  return isSystemError(error) && read(error, 'path') === undefined
}

/** Whether the text repeats the error's message. */
function quotes (text: string | undefined, error: unknown): boolean {
  const quote = readString(error, 'message')?.trim().slice(0, QUOTE_LENGTH) ?? ''
  return quote !== '' && text?.includes(quote) === true
}
