import type { FastifyReply } from 'fastify'
import type { ProblemDocument } from '../problem/document'
import { asCrash, report } from '../report/report'
import { requestDocument } from '../report/request-document'
import type { Answer } from './answer'
import { prepareHeaders } from './headers'

interface Written {
  document: ProblemDocument
  body: string
}

/** Sets the reply's status and headers, tells the log and `onProblem`, and returns the body. Sends nothing. */
export function render (answer: Answer): string {
  let written: Written
  try {
    written = write(answer)
  } catch (error) {
    answer = asCrash(answer, error)
    written = write(answer)
  }
  report(answer, written.document, answer.reply)
  return written.body
}

/** Like `render`, without logging or calling `onProblem`. */
export function write (answer: Answer): Written {
  const { request, reply, settings } = answer
  const document = requestDocument(answer)
  reply.code(document.status)
  if (request.raw.httpVersionMajor !== 2 && reply.raw.statusMessage) resetRejectedHead(reply)
  prepareHeaders(answer)
  return { document, body: settings.writeBody(document, answer) }
}

// When `writeHead` throws on an illegal header, Node keeps what it had already set: the status message, the chunked
// encoding and, after a 204, that there is no body.
// No public API resets the last one, and the client would wait for the body forever.
function resetRejectedHead ({ raw, request }: FastifyReply): void {
  Object.assign(raw, { statusMessage: '', chunkedEncoding: false, _hasBody: request.method !== 'HEAD' })
}
