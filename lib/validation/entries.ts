import { escapeKey } from '../util/json-pointer'
import { oneLine, truncate } from '../util/text'
import { ajvDialect } from './ajv'
import type { Dialect, Failure, Input, Issue } from './failure'
import { typeBox0Dialect } from './typebox-0'
import { isTypeBox1Issue, typeBox1Dialect } from './typebox-1'
import { isZodIssue, zodDialect } from './zod'

/** An entry of a validation problem's `errors`. */
export interface ValidationEntry {
  /** What is wrong with the value. It never holds the value. */
  detail: string
  /** An RFC 6901 pointer in URI fragment form, such as `#/address/city`. */
  pointer: string
  /** The part of the request that `pointer` points into. */
  in: 'body' | 'query' | 'path' | 'header'
  /** The JSON Schema keyword that failed. */
  code: string
}

// With 20 entries, these keep a document under 32 KiB.
const MAX_DETAIL_LENGTH = 200
const MAX_POINTER_LENGTH = 500
const MAX_CODE_LENGTH = 40

// A huge key above many failures makes their paths far longer than the request. Past this, issues are only counted.
const MAX_TOTAL_PATH_LENGTH = 4_000_000

const PLAIN_KEY = /^[\w.-]*$/
const LONE_SURROGATE = /\p{Cs}/u
const ESCAPE_NOT_NEEDED_IN_FRAGMENT = /%(24|26|2B|2C|3A|3B|3D|3F|40)/g

export function entriesOf (
  reported: ReadonlyArray<Partial<Issue>>, part: ValidationEntry['in'], input: Input, limit: number
): { entries: ValidationEntry[], total: number } {
  const issues: Issue[] = []
  let pathLength = 0
  for (const issue of reported) {
    if (pathLength > MAX_TOTAL_PATH_LENGTH) break
    const isComplete = typeof issue.instancePath === 'string' && issue.params !== undefined
    issues.push(
      isComplete ? (issue as Issue) : { ...issue, instancePath: issue.instancePath ?? '', params: issue.params ?? {} }
    )
    pathLength += issues.at(-1)!.instancePath.length
  }

  const dialect = dialectOf(issues)
  const failures = dialect.separate(issues)
  return {
    entries: failures.slice(0, limit).map((issue) => entryOf(dialect.describe(issue, input), part)),
    total: failures.length + reported.length - issues.length
  }
}

export function entryOf ({ keys, keyword, detail }: Failure, part: ValidationEntry['in']): ValidationEntry {
  // Outside the body, a schema that allows one value may be checking a key.
  const namesAKey = keyword === 'const' && part !== 'body' && detail.startsWith('must be ')
  return {
    detail: namesAKey ? 'must be equal to constant' : oneLine(truncate(detail, MAX_DETAIL_LENGTH)),
    pointer: pointerTo(keys),
    in: part,
    code: oneLine(truncate(keyword, MAX_CODE_LENGTH))
  }
}

function dialectOf (issues: Issue[]): Dialect {
  if (isZodIssue(issues[0])) return zodDialect
  if (issues.every(({ keyword }) => keyword === undefined)) return typeBox0Dialect
  return issues.some(isTypeBox1Issue) ? typeBox1Dialect : ajvDialect
}

/** Stops at the parent of a key that is too long, or that UTF-8 cannot hold, so that the pointer still resolves. */
function pointerTo (keys: string[]): string {
  let pointer = '#'
  for (const key of keys) {
    if (key.length > MAX_POINTER_LENGTH || LONE_SURROGATE.test(key)) break
    const step = PLAIN_KEY.test(key)
      ? key
      : encodeURIComponent(escapeKey(key)).replace(ESCAPE_NOT_NEEDED_IN_FRAGMENT, decodeURIComponent)
    if (pointer.length + step.length >= MAX_POINTER_LENGTH) break
    pointer += `/${step}`
  }
  return pointer
}
