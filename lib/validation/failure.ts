import type { Schema } from '../defined/json-schema'

/** An entry of `error.validation`. Each validator fills it in its own way. */
export interface Issue {
  instancePath: string
  keyword?: string | undefined
  schemaPath?: string | undefined
  message?: string | undefined
  params: Record<string, unknown>
}

/** One thing that is wrong with the request, in JSON Schema's terms. */
export interface Failure {
  keys: string[]
  keyword: string
  detail: string
}

/** The part of the request that failed, and the route's schema for it. Both are unknown outside a request. */
export interface Input {
  data: unknown
  /** A function, since few failures need it and `routeOptions` builds an object each time. */
  schema: () => Schema | undefined
}

/** Reads one validator's issues, in two steps, since every failure is counted but few are shown. */
export interface Dialect {
  /** Joins and splits issues until each stands for one failure. Its work is linear. */
  separate: (issues: Issue[]) => Issue[]
  describe: (issue: Issue, input: Input) => Failure
}

/** One issue for each key in a list that a validator reports at their parent. */
export function issuePerKey (issue: Issue, keys: unknown): Issue[] {
  return Array.isArray(keys) ? keys.map((key) => ({ ...issue, params: { key } })) : [issue]
}
