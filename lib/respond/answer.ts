import type { FastifyReply } from 'fastify'
import type { ResolvedOptions } from '../options/resolve'
import type { ProblemDocument } from '../problem/document'
import type { Occurrence } from '../report/occurrence'

/** Sets the headers that describe the body, and returns the body. */
export type BodyWriter = (document: ProblemDocument, answer: Answer) => string

/** The settings of one registration of the plugin. They are computed once, at start-up. */
export interface Settings extends ResolvedOptions {
  writeBody: BodyWriter
}

/** An occurrence that is sent as the response. */
export interface Answer extends Occurrence {
  reply: FastifyReply
  settings: Settings
}
