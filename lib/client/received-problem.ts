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
