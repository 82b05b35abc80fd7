import { CRASH } from '../normalize/foreign'
import type { ProblemDocument } from '../problem/document'
import { callUserCallback } from '../util/user-callback'
import { logProblem } from './log'
import type { Occurrence } from './occurrence'

/**
 * Has `write` make the problem's document, and then tells the log and `onProblem`.
 *
 * @param res The reply, if the problem is sent as the response.
 */
export function report<Given extends Occurrence, Written extends { document: ProblemDocument }> (
  occurrence: Given,
  write: (occurrence: Given) => Written,
  res?: object
): Written {
  const { request, settings: { onProblem }, error, warn } = occurrence
  let written: Written
  try {
    written = write(occurrence)
  } catch (failure) {
    // Only a problem that was tampered with gets here. Throwing would hand it to Fastify's own handler.
    warn('The problem could not be written', failure)
    occurrence = { ...occurrence, problem: CRASH }
    written = write(occurrence)
  }

  logProblem(occurrence, res)
  if (onProblem !== undefined) {
    callUserCallback('onProblem', warn, undefined, () => onProblem(written.document, { request, error }))
  }
  return written
}
