import { chooseWriter } from '../formats/choose-writer'
import type { ProblemDocument } from '../problem/document'
import type { Answer } from '../report/occurrence'
import { translate } from '../report/translate'
import { addVary } from './headers'

/** Writes the document in the language and the format that the client prefers. */
export function writeNegotiated (document: ProblemDocument, answer: Answer): string {
  const { request, reply, settings: { formats, languages } } = answer
  let language = 'en'
  if (languages !== undefined) {
    language = translate(document, languages, answer)
    addVary(reply.header('content-language', language), 'Accept-Language')
  }

  const writer = chooseWriter(formats, request.headers.accept)
  reply.type(writer.contentType)
  if (formats.length > 1) addVary(reply, 'Accept')
  if (writer.contentSecurityPolicy !== undefined) reply.header('content-security-policy', writer.contentSecurityPolicy)
  return writer.write(document, language)
}
