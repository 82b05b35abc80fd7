import { kReceivedFrom } from '../problem/brands'
import { BLANK_TYPE, PROBLEM_JSON } from '../problem/constants'
import { mediaTypeOf } from '../util/media-type'
import type { ReceivedProblem } from './received-problem'
import { parseRecord } from '../util/record'
import { resolveType } from '../util/uri'

export type { ReceivedProblem }

/** The part of a fetch `Response` that `readProblem` uses. */
interface ResponseLike {
  readonly url: string
  readonly headers: { get: (name: string) => string | null }
  text: () => Promise<string>
}

/**
 * Reads the problem document of a fetch `Response`, by the rules that RFC 9457 gives consumers.
 * Resolves to `undefined` if it holds none, and leaves a body of another media type unread.
 *
 * @example
 * const problem = await readProblem(await fetch(url))
 * if (OutOfCredit.matches(problem)) console.log(problem.balance)
 */
export async function readProblem (response: ResponseLike): Promise<ReceivedProblem | undefined> {
  if (mediaTypeOf(response.headers.get('content-type')) !== PROBLEM_JSON) return undefined
  const document = parseRecord(await response.text())
  if (document === undefined) return undefined

  for (const name of ['title', 'detail', 'instance']) {
    if (typeof document[name] !== 'string') delete document[name]
  }
  const { status, type } = document
  if (typeof status !== 'number' || !Number.isInteger(status) || status < 100 || status > 599) delete document.status
  document.type = typeof type === 'string' ? resolveType(type, response.url) : BLANK_TYPE

  return Object.defineProperty(document, kReceivedFrom, { value: response.url }) as ReceivedProblem
}
