import { STATUS_CODES } from 'node:http'
import { invalidArgument } from '../util/check'
import { isError, read } from '../util/safe-read'

export const AN_ERROR_WITH_STATUS = 'a Problem, or an error with a status from 400 to 599'

// Node 20 still has the phrases that RFC 9110 replaced.
const RENAMED: Record<number, string> = { 413: 'Content Too Large', 422: 'Unprocessable Content' }

export function isErrorStatus (value: unknown): value is number {
  return typeof value === 'number' && value >= 400 && value <= 599 && Number.isInteger(value)
}

/** The error status of a thrown value. @fastify/error also lets a `statusCode` be a string. */
export function ownStatusOf (error: unknown): number | undefined {
  const given = read(error, 'statusCode')
  const statusCode = typeof given === 'string' && /^\d{3}$/.test(given) && isError(error) ? Number(given) : given
  if (isErrorStatus(statusCode)) return statusCode
  const status = read(error, 'status')
  return isErrorStatus(status) ? status : undefined
}

export function boomStatusOf (error: unknown): number | undefined {
  return read(error, 'isBoom') === true ? ownStatusOf(read(error, 'output')) : undefined
}

/** For example, an error of `validationError`, http-errors or Boom. */
export function isErrorWithStatus (value: unknown): boolean {
  return isError(value) && (boomStatusOf(value) ?? ownStatusOf(value)) !== undefined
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
