/**
 * A problem document from any server. In RFC 9457 every member is optional, and a missing `type` means `about:blank`.
 */
export interface ReceivedProblem {
  /** The kind of problem, resolved against the response's URL. */
  type: string
  /** A short summary of the type. */
  title?: string
  /** The status that the server meant to send. */
  status?: number
  /** What went wrong this time. */
  detail?: string
  /** A URI reference for this occurrence, as it was sent. */
  instance?: string
  [extension: string]: unknown
}

declare const matched: unique symbol

/**
 * A received problem that is known to have these members. The brand exists only in the type. Without it, a type with no
 * members would equal `ReceivedProblem`, and TypeScript would conclude that a problem of another type is impossible.
 */
export type MatchedProblem<Members> = ReceivedProblem & Members & { readonly [matched]: true }
