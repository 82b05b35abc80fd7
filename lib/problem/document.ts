import { toUriReference } from '../util/uri'
import type { Warn } from '../util/user-callback'
import { setMember, toJson } from './json'

/** An RFC 9457 problem document, as this package writes it. */
export interface ProblemDocument {
  /** A URI reference that names the kind of problem. `about:blank` if it has no meaning beyond its status. */
  type: string
  /** A short summary, the same for every problem of the type. */
  title: string
  /** The HTTP status of the response. */
  status: number
  /** What went wrong this time. */
  detail?: string
  /** A URI reference for this occurrence: by default, the request's path. */
  instance?: string
  /** A stable string for programs to branch on. */
  code?: string
  /** The id on the request's log lines. */
  requestId?: string
  /** The id of the request's trace. */
  traceId?: string
  [extension: string]: unknown
}

interface ProblemMembers {
  type: string
  title: string
  status: number
  detail: string | undefined
  instance: string | undefined
  code: string | undefined
  expose: boolean
}

export const STANDARD_MEMBERS: ReadonlySet<string> = new Set(['type', 'title', 'status', 'detail', 'instance'])

/** The document without its extensions. It is picked member by member, so that nothing private can reach a client. */
export function baseDocumentOf (problem: ProblemMembers, defaultInstance?: string): ProblemDocument {
  const document: ProblemDocument = { type: problem.type, title: problem.title, status: problem.status }
  if (problem.expose && problem.detail !== undefined) document.detail = problem.detail
  const instance = problem.instance === undefined ? defaultInstance : toUriReference(problem.instance)
  if (instance !== undefined) document.instance = instance
  if (problem.code !== undefined) document.code = problem.code
  return document
}

/**
 * Adds copies of the members that the document does not have yet. A member that cannot be written as JSON is skipped.
 */
export function addMembers (document: ProblemDocument, members: object, warn?: Warn): void {
  try {
    for (const name of Object.keys(members)) {
      if (STANDARD_MEMBERS.has(name) || Object.hasOwn(document, name)) continue
      try {
        setMember(document, name, toJson(members[name as keyof object]))
      } catch (error) {
        warn?.(`The member "${name}" was left out of the problem`, error)
      }
    }
  } catch (error) {
    warn?.('The extensions of the problem could not be listed', error)
  }
}
