import Negotiator from 'negotiator'
import type { ProblemFormat } from '../options/types'
import { PROBLEM_JSON, PROBLEM_JSON_UTF8 } from '../problem/constants'
import type { ProblemDocument } from '../problem/document'
import { toHtml } from './html'
import { CONTENT_SECURITY_POLICY, HTML_TYPE } from './page'
import { toText } from './text'
import { toXml } from './xml'

interface Writer {
  contentType: string
  /** The media types in `Accept` that ask for it. */
  accepted: string[]
  write: (document: ProblemDocument, language: string) => string
  contentSecurityPolicy?: string
}

const WRITERS: Record<ProblemFormat, Writer> = {
  json: {
    contentType: PROBLEM_JSON_UTF8,
    accepted: [PROBLEM_JSON, 'application/json'],
    write: (document) => JSON.stringify(document)
  },
  xml: {
    contentType: 'application/problem+xml; charset=utf-8',
    accepted: ['application/problem+xml', 'application/xml', 'text/xml'],
    write: toXml
  },
  html: {
    contentType: HTML_TYPE,
    accepted: ['text/html'],
    write: toHtml,
    contentSecurityPolicy: CONTENT_SECURITY_POLICY
  },
  text: { contentType: 'text/plain; charset=utf-8', accepted: ['text/plain'], write: toText }
}

const PARAMETERS_EXCEPT_QUALITY = /;(?!\s*q=)[^;,]*/gi
const VENDOR_JSON = /application\/[\w.+-]+\+json/gi

/** Falls back to the first format, since a problem in the wrong format tells the client more than a 406. */
export function chooseWriter (formats: readonly ProblemFormat[], accept: string | undefined): Writer {
  const fallback = WRITERS[formats[0]!]
  if (formats.length === 1 || accept === undefined) return fallback

  // A client that asks for any version of any JSON type can read a JSON problem.
  const headers = { accept: accept.replace(PARAMETERS_EXCEPT_QUALITY, '').replace(VENDOR_JSON, 'application/json') }
  const writers = formats.map((format) => WRITERS[format])
  const best = new Negotiator({ headers }).mediaType(writers.flatMap(({ accepted }) => accepted))
  return writers.find(({ accepted }) => accepted.includes(best!)) ?? fallback
}
