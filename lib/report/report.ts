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
  for (const callback of onProblem) {
    callUserCallback('onProblem', warn, undefined, () => callback(document, { request, error }))
  }
}

/**
 * Calls `build`. If the problem was modified so that it cannot be written, calls it again with a 500, because throwing
 * would pass the error to Fastify's default handler. Returns the occurrence that was used, and the result.
 */
export function buildOrUse500<Given extends Occurrence, Result> (
  occurrence: Given,
  build: (occurrence: Given) => Result
): [Given, Result] {
  try {
    return [occurrence, build(occurrence)]
  } catch (error) {
    occurrence.warn('The problem could not be written', error)
    const crash = { ...occurrence, problem: CRASH }
    return [crash, build(crash)]
  }
}
