import { typeAndTitleOf } from '../libraries/marks'
import { receivedStatusOf } from '../libraries/upstream'
import { deriveProblem } from '../problem/derived-problem'
import { type Problem, sharedProblem } from '../problem/problem'
import type { ProblemHeaders } from '../problem/problem-options'
import { defaultMessageOf, isErrorStatus } from '../problem/status'
import { read, readString } from '../util/safe-read'
import { truncate } from '../util/text'
import { tryOr } from '../util/try-or'
import { quotesInfrastructure, verdictOn } from './verdict'

// A library's message may quote the request, at any length.
export const MAX_MESSAGE_LENGTH = 1000

/** All crashes share this problem. It contains nothing from the error, which goes only to the log. */
export const CRASH: Problem = sharedProblem(500)

interface PublicText {
  message: string | undefined
  code?: string | undefined
}

const problemsThatLogStack = new WeakSet<Problem>()

/** Records that an internal error caused this 4xx, so that the log gets the error's stack. */
export function markToLogStack (problem: Problem): Problem {
  problemsThatLogStack.add(problem)
  return problem
}

export function shouldLogStack (problem: Problem): boolean {
  return problemsThatLogStack.has(problem)
}

export function fromBoom (error: unknown): Problem | undefined {
  if (read(error, 'isBoom') !== true) return undefined
  const output = read(error, 'output')
  const status = read(output, 'statusCode')
  if (!isErrorStatus(status)) return undefined
  const message = readString(read(output, 'payload'), 'message')
  // Boom appends the message of an error that it wraps.
  const text = quotesInfrastructure(message, error) ? undefined : { message }
  return wrapForeignError(error, status, copyHeadersOf(output), text)
}

/** For another server's error: a plain 500, or a 5xx that the app has set in place of the received status. */
export function fromUpstream (error: unknown, replyStatus: number | undefined): Problem {
  const boomOutput = read(error, 'isBoom') === true ? read(error, 'output') : undefined
  const received = receivedStatusOf(error)
  const chosen = [read(boomOutput, 'statusCode'), read(error, 'statusCode'), read(error, 'status'), replyStatus]
    .filter(isErrorStatus)
    .find((status) => status >= 500 && status !== received)
  if (chosen === undefined || received === undefined) return CRASH
  return deriveProblem(chosen, undefined, { cause: error, headers: copyHeadersOf(boomOutput) })
}

/** For an error with a status of its own, or after `reply.code()`. */
export function fromStatus (error: unknown, status: number, hideForeignMessages: boolean): Problem {
  const verdict = verdictOn(error, status, hideForeignMessages)
  if (verdict === 'crash') return CRASH

  const text = { message: readString(error, 'message'), code: readString(error, 'code') }
  const problem = wrapForeignError(error, status, copyHeadersOf(error), verdict.sendsText ? text : undefined)
  return verdict.raisesToWarn ? markToLogStack(problem) : problem
}

function wrapForeignError (cause: unknown, status: number, headers?: ProblemHeaders, text?: PublicText): Problem {
  const message = text?.message ?? ''
  const isInformative = message !== '' && message !== defaultMessageOf(status)
  const detail = isInformative ? truncate(message, MAX_MESSAGE_LENGTH) : undefined
  const options = { cause, code: text?.code, headers, expose: isInformative || undefined, ...typeAndTitleOf(cause) }
  return deriveProblem(status, detail, options)
}

function copyHeadersOf (error: unknown): ProblemHeaders | undefined {
  return tryOr(() => ({ ...read(error, 'headers') as ProblemHeaders }), undefined)
}
