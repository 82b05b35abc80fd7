import type { FastifyReply } from 'fastify'
import { CRASH } from '../normalize/foreign'
import type { ProblemDocument } from '../problem/document'
import { callUserCallback } from '../util/user-callback'
import { prepareHeaders } from './headers'
import { logProblem } from './log'
import type { Occurrence } from './occurrence'
import { requestDocument } from './request-document'

interface Written {
  document: ProblemDocument
  body: string
}

/** Sets the reply's status and headers, tells the log and `onProblem`, and returns the body. Sends nothing. */
export function render (occurrence: Occurrence): string {
  const { request, settings: { onProblem }, error, warn } = occurrence
  let written: Written
  try {
    written = write(occurrence)
  } catch (failure) {
    // Only a problem that was tampered with gets here. Throwing would hand it to Fastify's own handler.
    warn('The problem could not be written', failure)
    occurrence = { ...occurrence, problem: CRASH }
    written = write(occurrence)
  }

  logProblem(occurrence)
  if (onProblem !== undefined) {
    callUserCallback('onProblem', warn, undefined, () => onProblem(written.document, { request, error }))
  }
  return written.body
}

/** Like `render`, without logging or calling `onProblem`. */
export function write (occurrence: Occurrence): Written {
  const { request, reply, settings } = occurrence
  const document = requestDocument(occurrence)
  reply.code(document.status)
  if (request.raw.httpVersionMajor !== 2 && reply.raw.statusMessage) resetRejectedHead(reply)
  prepareHeaders(occurrence)
  return { document, body: settings.writeBody(document, occurrence) }
}

// When Node refuses a head over an illegal header, it keeps what it had settled: the phrase, the framing, and after
// a 204 that there is no body. It has no public way back from the last, which would leave the client waiting.
function resetRejectedHead ({ raw, request }: FastifyReply): void {
  Object.assign(raw, { statusMessage: '', chunkedEncoding: false, _hasBody: request.method !== 'HEAD' })
}
