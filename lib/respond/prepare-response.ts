import type { FastifyReply } from 'fastify'
import type { Settings } from '../options/settings'
import { PROBLEM_JSON_UTF8 } from '../problem/constants'
import type { ProblemDocument } from '../problem/document'
import type { Answer } from '../report/occurrence'
import { buildOrUse500, report } from '../report/report'
import { requestDocument } from '../report/request-document'
import { once } from '../util/cache'
import { prepareHeaders } from './headers'

// Only an app that negotiates loads this, at start-up. That saves other apps the 3 ms that loading negotiator takes.
export const loadNegotiation = once(() => require('./negotiate') as typeof import('./negotiate'))

/** Sets the reply's status and headers, and returns the body. Sends nothing. */
export function prepareResponse (answer: Answer): string {
  const [, { body }] = buildOrUse500(answer, build)
  return body
}

/** Like `prepareResponse`. It also logs the problem and calls `onProblem`. */
export function prepareAndReport (answer: Answer): string {
  const [reported, { document, body }] = buildOrUse500(answer, build)
  report(reported, document, answer.reply)
  return body
}

function build (answer: Answer): { document: ProblemDocument, body: string } {
  const { request, reply } = answer
  const document = requestDocument(answer)
  reply.code(document.status)
  if (request.raw.httpVersionMajor !== 2 && reply.raw.statusMessage) resetRejectedHead(reply)
  prepareHeaders(answer)
  return { document, body: writeBody(document, answer) }
}

/** Sets the headers that describe the body, and returns the body. */
function writeBody (document: ProblemDocument, answer: Answer): string {
  if (negotiates(answer.settings)) return loadNegotiation().writeNegotiated(document, answer)
  answer.reply.type(PROBLEM_JSON_UTF8)
  return JSON.stringify(document)
}

export function negotiates ({ formats, languages }: Settings): boolean {
  return languages !== undefined || formats.some((format) => format !== 'json')
}

// When `writeHead` throws on an illegal header, Node keeps what it had already set: the status message, the chunked
// encoding and, after a 204, that there is no body.
// No public API resets the last one, and the client would wait for the body forever.
function resetRejectedHead ({ raw, request }: FastifyReply): void {
  Object.assign(raw, { statusMessage: '', chunkedEncoding: false, _hasBody: request.method !== 'HEAD' })
}
