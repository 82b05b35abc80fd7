import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Settings } from '../options/settings'
import type { Problem } from '../problem/problem'
import type { Warn } from '../util/user-callback'

/** One occurrence of a problem: the problem, the error behind it, and the request in which it happened. */
export interface Occurrence {
  request: FastifyRequest
  settings: Settings
  /** What was thrown. */
  error: unknown
  problem: Problem
  warn: Warn
}

/** An occurrence that is sent as the response. */
export interface Answer extends Occurrence {
  reply: FastifyReply
}
