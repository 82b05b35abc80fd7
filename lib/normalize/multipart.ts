import { deriveProblem } from '../problem/derived-problem'
import type { Problem } from '../problem/problem'
import { mediaTypeOf } from '../util/media-type'
import { readString } from '../util/safe-read'
import type { Context } from './context'

// @fastify/multipart passes on the errors of its parser, which have neither a status nor a code.
const DETAIL_BY_MESSAGE: ReadonlyArray<readonly [RegExp, string]> = [
  [/^(Multipart: Boundary not found$|The needle cannot )/, 'The content type has no valid multipart boundary'],
  [/^(Unexpected|\w+ terminated early due to unexpected) end of multipart data$/, 'The multipart body is not complete']
]

/** A 400 for a multipart request that cannot be parsed. */
export function fromMultipartParser (error: unknown, { request }: Context): Problem | undefined {
  if (!mediaTypeOf(request?.headers['content-type']).startsWith('multipart/')) return undefined
  const message = readString(error, 'message') ?? ''
  const detail = DETAIL_BY_MESSAGE.find(([pattern]) => pattern.test(message))?.[1]
  return detail === undefined ? undefined : deriveProblem(400, detail, { cause: error })
}
