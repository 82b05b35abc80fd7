import { Problem, sharedProblem } from '../problem/problem'
import type { ProblemHeaders } from '../problem/problem-options'
import { withoutStack } from '../problem/stack'
import { defaultMessageOf, isErrorStatus } from '../problem/status'
import { read, readString } from '../util/safe-read'
import { truncate } from '../util/text'

// A library's message may quote the request, at any length.
export const MAX_MESSAGE_LENGTH = 1000

/** The one problem for every crash. It holds nothing of the error, which goes to the log. */
export const CRASH: Problem = sharedProblem(500)

/** The status that an error gives itself, as http-errors and @fastify/error do. */
export function ownStatusOf (value: unknown): number | undefined {
  return [read(value, 'statusCode'), read(value, 'status')].find(isErrorStatus)
}

/** Its message names a file or a host, and was never written for a client. */
export function isSystemError (value: unknown): boolean {
  return read(value, 'syscall') !== undefined
}

export function fromBoom (value: unknown): Problem | undefined {
  if (read(value, 'isBoom') !== true) return undefined
  const output = read(value, 'output')
  const status = read(output, 'statusCode')
  if (!isErrorStatus(status)) return undefined
  return wrapForeignError(value, status, headersOf(output), readString(read(output, 'payload'), 'message'))
}

export function fromStatus (value: unknown, status: number): Problem {
  const expose = read(value, 'expose')
  const isPublic = status < 500 && !isSystemError(value) ? expose !== false : expose === true
  return isPublic
    ? wrapForeignError(value, status, headersOf(value), readString(value, 'message'), readString(value, 'code'))
    : wrapForeignError(value, status, headersOf(value))
}

// The stack that matters is the cause's, so a second one would be wasted.
function wrapForeignError (
  cause: unknown,
  status: number,
  headers?: ProblemHeaders,
  message?: string,
  code?: string
): Problem {
  const isInformative = message !== undefined && message !== '' && message !== defaultMessageOf(status)
  const detail = isInformative ? truncate(message, MAX_MESSAGE_LENGTH) : undefined
  return withoutStack(() => new Problem(status, detail, { cause, code, headers, expose: isInformative || undefined }))
}

function headersOf (value: unknown): ProblemHeaders | undefined {
  try {
    return { ...read(value, 'headers') as ProblemHeaders }
  } catch {
    return undefined
  }
}
