import { type Adapter, keysOfPath } from '../failure'

/** A failure that the app has found itself. */
export interface ValidationIssue {
  /** `['items', 0, 'name']` or `'items.0.name'`. Default: the whole part of the request. */
  path?: ReadonlyArray<string | number> | string
  /** Sent as it is written. */
  message: string
  /** Default: `'invalid'`. */
  code?: string
}

export const appIssuesAdapter: Adapter<ValidationIssue> = {
  accepts: (issue) => Object.keys(issue).every((name) => name === 'path' || name === 'message' || name === 'code'),
  toFailureItems: (issues) => issues,
  read: ({ path, message, code = 'invalid' }) => ({ keys: keysOfPath(path), keyword: code, appMessage: message })
}
