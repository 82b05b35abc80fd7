import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ResolvedOptions } from '../options/resolve'
import type { ProblemDocument } from '../problem/document'
import type { Problem } from '../problem/problem'
import type { Warn } from '../util/user-callback'

/** Sets the headers that describe the body, and returns it. */
export type BodyWriter = (document: ProblemDocument, occurrence: Occurrence) => string

/** How one registration answers. Worked out once, at set-up. */
export interface Settings extends ResolvedOptions {
  writeBody: BodyWriter
}

/** One problem, in one request. */
export interface Occurrence {
  request: FastifyRequest
  reply: FastifyReply
  settings: Settings
  /** What was thrown. */
  error: unknown
  problem: Problem
  warn: Warn
}
