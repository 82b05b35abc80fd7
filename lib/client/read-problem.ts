import { kReceivedFrom, kReceivedStatus, kSentType } from '../problem/brands'
import { BLANK_TYPE, PROBLEM_JSON } from '../problem/constants'
import { mediaTypeOf } from '../util/media-type'
import { isRecord, parseRecord } from '../util/record'
import { resolveType } from '../util/uri'
import type { ReceivedProblem } from './received-problem'

/** The part of a fetch `Response` that `readProblem` uses. */
interface FetchResponse {
  readonly url: string
  readonly headers: { get: (name: string) => string | null }
  readonly bodyUsed?: boolean
  text: () => Promise<string>
}

interface AxiosResponse {
  readonly headers: object
  readonly data: unknown
  readonly request?: { responseURL?: string, res?: { responseUrl?: string }, url?: string }
}

/** A response of `app.inject`, supertest or superagent. The last two have parsed the `body`, and keep its `text`. */
interface InjectResponse {
  readonly headers: object
  readonly body: string
  readonly text?: unknown
}

type AnyResponse = FetchResponse | AxiosResponse | InjectResponse

const BODY_ALREADY_READ = 'fastify-problem-json: the body of the response has already been read. ' +
  'Pass { headers: response.headers, data } to readProblem, with the parsed body as data.'

/**
 * Reads the problem document of a response from fetch, axios, supertest or `app.inject`, as RFC 9457 tells clients to.
 * Resolves to `undefined` if the response has no problem document. A body of another media type is not read.
 *
 * @example
 * const problem = await readProblem(await fetch(url))
 * console.log(problem?.detail)
 */
export async function readProblem (response: AnyResponse | undefined): Promise<ReceivedProblem | undefined> {
  // The error of axios has no response if the request never got one.
  if (response === undefined || mediaTypeOf(contentTypeOf(response)) !== PROBLEM_JSON) return undefined
  const document = await readBody(response)
  if (document === undefined) return undefined

  for (const name of ['title', 'detail', 'instance']) {
    if (typeof document[name] !== 'string') delete document[name]
  }
  if (!isStatus(document.status)) delete document.status
  const url = urlOf(response)
  const sentType = typeof document.type === 'string' ? document.type : BLANK_TYPE
  document.type = resolveType(sentType, url)
  const { status, statusCode } = response as { status?: unknown, statusCode?: unknown }
  Object.defineProperties(document, {
    [kReceivedFrom]: { value: url },
    [kReceivedStatus]: { value: status ?? statusCode },
    [kSentType]: { value: sentType }
  })
  return document as ReceivedProblem
}

function contentTypeOf (response: AnyResponse): unknown {
  const headers = response.headers as Record<string, unknown>
  return typeof headers.get === 'function' ? headers.get('content-type') : headers['content-type']
}

async function readBody (response: AnyResponse): Promise<Record<string, unknown> | undefined> {
  if (isFetchResponse(response)) {
    if (response.bodyUsed === true) throw new TypeError(BODY_ALREADY_READ)
    return parseRecord(await response.text())
  }
  const body = 'data' in response ? response.data : response.text ?? response.body
  if (typeof body === 'string') return parseRecord(body)
  // axios gives these under `responseType: 'blob'` and `'arraybuffer'`.
  if (body instanceof Blob || body instanceof ArrayBuffer || body instanceof Uint8Array) {
    return parseRecord(await new Blob([body as Blob]).text())
  }
  // This is a copy, because the object belongs to the caller. A stream is not read.
  return isRecord(body) && !(Symbol.asyncIterator in body) ? { ...body } : undefined
}

/** Empty for `app.inject`, which has no origin. */
function urlOf (response: AnyResponse): string {
  if (isFetchResponse(response)) return response.url
  const { request } = response as AxiosResponse
  return request?.responseURL ?? request?.res?.responseUrl ?? request?.url ?? ''
}

function isFetchResponse (response: AnyResponse): response is FetchResponse {
  return 'text' in response && typeof response.text === 'function'
}

function isStatus (status: unknown): boolean {
  return typeof status === 'number' && Number.isInteger(status) && status >= 100 && status <= 599
}
