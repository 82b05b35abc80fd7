import { isErrorStatus } from '../problem/status'
import { read, readString } from '../util/safe-read'

// These functions read the members that http-errors, Boom and @fastify/error put on an error.

export function ownStatusOf (error: unknown): number | undefined {
  const statusCode = read(error, 'statusCode')
  if (isErrorStatus(statusCode)) return statusCode
  const status = read(error, 'status')
  return isErrorStatus(status) ? status : undefined
}

/** Whether the error says that its message was written for a client. */
export function isMarkedPublic (error: unknown): boolean {
  return read(error, 'expose') === true || read(error, 'isBoom') === true || hasFastifyCode(error)
}

export function hasFastifyCode (error: unknown): boolean {
  return readString(error, 'code')?.startsWith('FST_') === true
}

export function isHandlerTimeout (error: unknown): boolean {
  return read(error, 'code') === 'FST_ERR_HANDLER_TIMEOUT'
}
