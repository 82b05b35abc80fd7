import { codeOf, typeAndTitleOf } from '../libraries/marks'
import { receivedStatusOf } from '../libraries/upstream'
import { deriveProblem } from '../problem/derived-problem'
import { type Problem, sharedProblem } from '../problem/problem'
import type { ProblemHeaders } from '../problem/problem-options'
import { boomStatusOf, defaultMessageOf, isErrorStatus, ownStatusOf } from '../problem/status'
import { read, readString } from '../util/safe-read'
import { truncate } from '../util/text'
import { tryOr } from '../util/try-or'
import type { Context } from './context'
import { type Disclosure, disclosureOf, type Facts, factsOf, isServerFault, logsStack } from './policy'
import { warnOfUnknownOrigin } from './unknown-origin'

// A library's message may quote the request, at any length.
export const MAX_MESSAGE_LENGTH = 1000
// These tell a client how to try again. A library's other headers may be those of a call to another server.
const RETRY_HEADER = /^(www-authenticate|retry-after|allow)$/i

/** All crashes share this problem. It contains nothing from the error, which goes only to the log. */
export const CRASH: Problem = sharedProblem(500)

const problemsThatLogStack = new WeakSet<Problem>()

/** Records that an internal error caused this 4xx, so that the log gets the error's stack. */
export function markToLogStack (problem: Problem): Problem {
  problemsThatLogStack.add(problem)
  return problem
}

export function shouldLogStack (problem: Problem): boolean {
  return problemsThatLogStack.has(problem)
}

export function fromBoom (error: unknown, context: Context): Problem | undefined {
  const status = boomStatusOf(error)
  if (status === undefined) return undefined
  const output = read(error, 'output')
  const message = readString(read(output, 'payload'), 'message')
  return fromFacts({ error, status, message, source: 'boom' }, output, context)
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
export function fromStatus (error: unknown, status: number, context: Context): Problem {
  const source = ownStatusOf(error) === undefined ? 'reply' : 'error'
  return fromFacts(factsOf(error, status, source), error, context)
}

/** What the client sees of the error, under the scope's options. */
export function disclose (facts: Facts, context: Context): Disclosure {
  return disclosureOf(facts, context.settings.hideForeignMessages, () => {
    if (isInformative(facts)) warnOfUnknownOrigin(facts.error, context)
  })
}

/** @param holder The object that has the error's `code` and `headers`. */
function fromFacts (facts: Facts, holder: unknown, context: Context): Problem {
  if (isServerFault(facts)) return CRASH
  const { error, status, message } = facts
  const shown = disclose(facts, context)
  const hasDetail = shown.message && isInformative(facts)
  const problem = deriveProblem(status, hasDetail ? truncate(message!, MAX_MESSAGE_LENGTH) : undefined, {
    cause: error,
    code: shown.code ? codeOf(holder) : undefined,
    headers: copyHeadersOf(holder, shown.allHeaders),
    expose: hasDetail || undefined,
    ...typeAndTitleOf(error)
  })
  return logsStack(facts) ? markToLogStack(problem) : problem
}

function isInformative ({ message = '', status }: Facts): boolean {
  return message !== '' && message !== defaultMessageOf(status)
}

export function copyHeadersOf (holder: unknown, allHeaders: boolean = true): ProblemHeaders | undefined {
  const headers = read(holder, 'headers') as ProblemHeaders | undefined
  if (headers === undefined) return undefined
  return tryOr(() => {
    // A `Headers` object may be that of an outgoing request.
    const isList = Symbol.iterator in headers
    if (allHeaders && !isList) return { ...headers }
    const entries = isList ? [...headers as object as Headers] : Object.entries(headers)
    return Object.fromEntries(entries.filter(([name]) => RETRY_HEADER.test(name)))
  }, undefined)
}
