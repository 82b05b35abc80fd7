import type { FastifyRequest } from 'fastify'
import type { Warn } from '../problem/document'
import type { Problem } from '../problem/problem'
import type { Settings } from '../settings'

/** One problem, in one request. */
export interface Occurrence {
  request: FastifyRequest
  settings: Settings
  /** What was thrown. */
  error: unknown
  problem: Problem
  warn: Warn
}
