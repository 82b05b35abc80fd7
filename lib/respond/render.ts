import type { FastifyReply } from 'fastify'
import { consult } from '../normalize/callback'
import { fromCrash } from '../normalize/foreign'
import type { ProblemDocument } from '../problem/document'
import { chooseWriter } from './formats/writers'
import { addVary, prepareHeaders } from './headers'
import { logProblem } from './log'
import type { Occurrence } from './occurrence'
import { requestDocument } from './request-document'
import { translate } from './translate'

/** Sets the reply's status and headers, tells the log and `onProblem`, and returns the body. Sends nothing. */
export function render (reply: FastifyReply, occurrence: Occurrence): string {
  const { request, settings: { onProblem }, error, warn } = occurrence
  let written: Written
  try {
    written = write(reply, occurrence)
  } catch (failure) {
    // Only a problem that was tampered with gets here. Throwing would hand it to Fastify's own handler.
    warn('The problem could not be written', failure)
    occurrence = { ...occurrence, problem: fromCrash(error) }
    written = write(reply, occurrence)
  }

  logProblem(request, error, occurrence.problem)
  if (onProblem !== undefined) consult('onProblem', warn, undefined, () => onProblem(written.document, { request, error }))
  return written.body
}

interface Written {
  document: ProblemDocument
  body: string
}

function write (reply: FastifyReply, occurrence: Occurrence): Written {
  const { request, settings: { formats, messages } } = occurrence
  const document = requestDocument(occurrence)
  reply.code(document.status)
  // A failed attempt to write the head leaves its phrase behind. HTTP/2 has none.
  if (request.raw.httpVersionMajor !== 2) reply.raw.statusMessage = ''
  prepareHeaders(reply, occurrence)

  let language = 'en'
  if (messages !== undefined) {
    language = translate(document, messages, occurrence)
    addVary(reply.header('content-language', language), 'Accept-Language')
  }

  const writer = chooseWriter(formats, request.headers.accept)
  reply.type(writer.contentType)
  if (formats.length > 1) addVary(reply, 'Accept')
  if (writer.contentSecurityPolicy !== undefined) reply.header('content-security-policy', writer.contentSecurityPolicy())
  return { document, body: writer.write(document, language) }
}
