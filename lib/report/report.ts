import { CRASH } from '../normalize/foreign'
import type { ProblemDocument } from '../problem/document'
import { callUserCallback } from '../util/user-callback'
import { logProblem } from './log'
import type { Occurrence } from './occurrence'

/**
 * Logs the problem and calls `onProblem`.
 *
 * @param res The reply, if the problem is sent as the response.
 */
export function report (occurrence: Occurrence, document: ProblemDocument, res?: object): void {
  const { request, settings: { onProblem }, error, warn } = occurrence
  logProblem(occurrence, res)
  if (onProblem === undefined) return
  callUserCallback('onProblem', warn, undefined, () => onProblem(document, { request, error }))
}

/**
 * Returns a 500 for a problem that was modified so that it cannot be written.
 * Throwing would pass the error to Fastify's default handler.
 */
export function asCrash<Given extends Occurrence> (occurrence: Given, error: unknown): Given {
  occurrence.warn('The problem could not be written', error)
  return { ...occurrence, problem: CRASH }
}
