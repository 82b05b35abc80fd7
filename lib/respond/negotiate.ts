import { chooseWriter } from '../formats/choose-writer'
import { addVary } from './headers'
import type { BodyWriter } from './occurrence'
import { translate } from './translate'

/** Writes the document in the language and the format that the client prefers. */
export const writeNegotiated: BodyWriter = (document, occurrence) => {
  const { request, reply, settings: { formats, languages } } = occurrence
  let language = 'en'
  if (languages !== undefined) {
    language = translate(document, languages, occurrence)
    addVary(reply.header('content-language', language), 'Accept-Language')
  }

  const writer = chooseWriter(formats, request.headers.accept)
  reply.type(writer.contentType)
  if (formats.length > 1) addVary(reply, 'Accept')
  if (writer.contentSecurityPolicy !== undefined) reply.header('content-security-policy', writer.contentSecurityPolicy)
  return writer.write(document, language)
}
