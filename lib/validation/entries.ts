import { escapeKey } from '../util/json-pointer'
import { readString } from '../util/safe-read'
import { oneLine, truncate } from '../util/text'
import type { Adapter, Failure, Input } from './failure'
import type { RequestPart } from './request-parts'
import { hasSubmittedParam } from './submitted-values'
import { detailOf } from './wording'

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

/** The failures that a problem lists, each beside its entry. */
export interface Report {
  entries: ValidationEntry[]
  failures: Failure[]
  /** How many failures there are, listed or not. */
  total: number
}

// With 20 entries, these keep a document under 32 KiB.
const MAX_DETAIL_LENGTH = 200
const MAX_POINTER_LENGTH = 500
const MAX_CODE_LENGTH = 40

// A huge key above many failures makes their paths far longer than the request. Issues past this are not read.
const MAX_TOTAL_PATH_LENGTH = 4_000_000

// Ends the search for further entries in a list that is full of repeats.
const MAX_READS_PER_ENTRY = 4

const PLAIN_KEY = /^[\w.-]*$/
const LONE_SURROGATE = /\p{Cs}/u
const ESCAPE_NOT_NEEDED_IN_FRAGMENT = /%(24|26|2B|2C|3A|3B|3D|3F|40)/g

export function createReport (
  adapter: Adapter<unknown>,
  issues: unknown[],
  part: RequestPart,
  input: Input,
  maxEntries: number
): Report {
  const readable = withinPathLimit(issues)
  const items = adapter.separate(readable, input, readable !== issues)
  // Where issues were joined, as those of a union are, the unread ones say nothing about the number of failures.
  const unread = items.length < readable.length ? 0 : issues.length - readable.length
  const report: Report = { entries: [], failures: [], total: items.length + unread }
  const seen = new Set<string>()
  const readLimit = Math.min(items.length, maxEntries * MAX_READS_PER_ENTRY)

  for (let index = 0; index < readLimit && report.entries.length < maxEntries; index++) {
    const failure = withoutPrivateParams(adapter.read(items[index], input), part, input)
    const entry = entryOf(failure, part)
    if (items.length > 1 && !adapter.keepsRepeats && isRepeat(failure, entry, seen)) {
      report.total--
    } else {
      report.entries.push(entry)
      report.failures.push(failure)
    }
  }
  return report
}

/** One entry at `#`, for a validator that names no field. */
export function reportOfWholePart (part: RequestPart, appMessage?: string): Report {
  const failure = { keys: [], keyword: 'invalid', appMessage }
  return { entries: [entryOf(failure, part)], failures: [failure], total: 1 }
}

function entryOf (failure: Failure, part: RequestPart): ValidationEntry {
  return {
    detail: limitDetail(detailOf(failure)),
    pointer: pointerTo(failure.keys),
    in: part.name,
    code: oneLine(truncate(failure.keyword, MAX_CODE_LENGTH))
  }
}

export function limitDetail (detail: string): string {
  return oneLine(truncate(detail, MAX_DETAIL_LENGTH))
}

/** The first entry as one line, for the problem's `detail`. */
export function summarize (first: ValidationEntry, total: number, isEnglish: boolean = true): string {
  const line = `${first.in}${first.pointer.slice(1)} ${first.detail}`
  if (total === 1) return line
  return isEnglish ? `${line} (and ${total - 1} more)` : `${line} (+${total - 1})`
}

function withinPathLimit (issues: unknown[]): unknown[] {
  let pathLength = 0
  for (const [index, issue] of issues.entries()) {
    if (pathLength > MAX_TOTAL_PATH_LENGTH) return issues.slice(0, index)
    pathLength += readString(issue, 'instancePath')?.length ?? 0
  }
  return issues
}

function withoutPrivateParams (failure: Failure, part: RequestPart, input: Input): Failure {
  // Outside the body, a schema that allows one value may be checking an API key.
  const mayBeKey = failure.keyword === 'const' && part.name !== 'body'
  const isPrivate = mayBeKey || (failure.mayQuoteRequest === true && hasSubmittedParam(failure, input))
  return isPrivate ? { keys: failure.keys, keyword: failure.keyword, appMessage: failure.appMessage } : failure
}

function isRepeat ({ keys }: Failure, { code, detail }: ValidationEntry, seen: Set<string>): boolean {
  const identity = JSON.stringify([keys, code, detail])
  if (seen.has(identity)) return true
  seen.add(identity)
  return false
}

/** Stops at the parent of a key that is too long, or that UTF-8 cannot hold, so that the pointer still resolves. */
function pointerTo (keys: string[]): string {
  let pointer = '#'
  for (const key of keys) {
    if (key.length > MAX_POINTER_LENGTH) break
    const step = PLAIN_KEY.test(key) ? key : encodeStep(key)
    if (step === undefined || pointer.length + step.length >= MAX_POINTER_LENGTH) break
    pointer += `/${step}`
  }
  return pointer
}

function encodeStep (key: string): string | undefined {
  if (LONE_SURROGATE.test(key)) return undefined
  return encodeURIComponent(escapeKey(key)).replace(ESCAPE_NOT_NEEDED_IN_FRAGMENT, decodeURIComponent)
}
