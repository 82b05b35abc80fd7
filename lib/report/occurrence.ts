import type { FastifyRequest } from 'fastify'
import type { ResolvedOptions } from '../options/resolve'
import type { Problem } from '../problem/problem'
import type { Warn } from '../util/user-callback'

/** One occurrence of a problem: the problem, the error behind it, and the request in which it happened. */
export interface Occurrence {
  request: FastifyRequest
  settings: ResolvedOptions
  /** What was thrown. */
  error: unknown
  problem: Problem
  warn: Warn
}
