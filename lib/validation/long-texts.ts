import type { Failure } from './failure'

// A validator's message and path contain the client's keys and values, so they can be as long as the request.
// The adapters match patterns against both, and get only this many characters of each.
const MAX_TEXT_LENGTH = 4000

/**
 * The issue, with a message or path that is too long cut to one character above the limit. What is left of a path is
 * longer than any `pointer`. An `instancePath` stays whole, because it is only split at its slashes.
 */
export function cutLongTexts<Issue> (issue: Issue): Issue {
  const { message, path } = Object(issue)
  if (!isTooLong(message) && !isTooLong(path)) return issue
  // The copy inherits from the issue, whose class may have getters.
  return Object.setPrototypeOf({ ...issue, message: cut(message), path: cut(path) }, issue as object)
}

/** Removes a message that was cut, because an adapter cannot tell from a part of it whether it quotes the value. */
export function withoutCutMessages (failure: Failure): Failure {
  const { message, appMessage } = failure
  const isCut = isTooLong(message) || isTooLong(appMessage)
  return isCut ? { ...failure, message: undefined, appMessage: undefined } : failure
}

function cut (member: unknown): unknown {
  return isTooLong(member) ? member.slice(0, MAX_TEXT_LENGTH + 1) : member
}

function isTooLong (member: unknown): member is string {
  return typeof member === 'string' && member.length > MAX_TEXT_LENGTH
}
