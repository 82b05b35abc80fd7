import { STATUS_CODES } from 'node:http'
import { invalidArgument } from '../util/check'
import { isError, read } from '../util/safe-read'

export const AN_ERROR_WITH_STATUS = 'a Problem, or an error with a status from 400 to 599'

// Node 20 still has the phrases that RFC 9110 replaced.
const RENAMED: Record<number, string> = { 413: 'Content Too Large', 422: 'Unprocessable Content' }

export function isErrorStatus (value: unknown): value is number {
  return typeof value === 'number' && value >= 400 && value <= 599 && Number.isInteger(value)
}

/** For example, an error of `validationError`, http-errors or Boom. */
export function isErrorWithStatus (value: unknown): boolean {
  const holder = read(value, 'isBoom') === true ? read(value, 'output') : value
  return isError(value) && [read(holder, 'statusCode'), read(holder, 'status')].some(isErrorStatus)
}

export function assertErrorStatus (value: unknown, name: string): asserts value is number {
  if (!isErrorStatus(value)) throw invalidArgument(name, 'an integer from 400 to 599', value)
}

export function titleOf (status: number): string {
  return RENAMED[status] ?? STATUS_CODES[status] ?? (status < 500 ? 'Client Error' : 'Server Error')
}

/** The `message` of an error that was given none. http-errors uses the same, and Boom does for most statuses. */
export function defaultMessageOf (status: number): string {
  return STATUS_CODES[status] ?? titleOf(status)
}
