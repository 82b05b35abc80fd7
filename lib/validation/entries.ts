import { toJson } from '../problem/json'
import { escapeKey, MAX_POINTER_LENGTH } from '../util/json-pointer'
import { CONTROL_CHARACTER, oneLine, truncate } from '../util/text'
import { decodeSafely } from '../util/uri'
import type { Failure, ValidationParams } from './failure'
import { publicParamsOf } from './messages'
import type { RequestPart } from './request-parts'
import { detailOf } from './wording'

/** An entry of a validation problem's `errors`. */
export interface ValidationEntry {
  /** What is wrong with the value. The plugin's own texts never contain the value. */
  detail: string
  /** An RFC 6901 pointer in URI fragment form, such as `#/address/city`. */
  pointer: string
  /** The part of the request that `pointer` points into. */
  in: 'body' | 'query' | 'path' | 'header'
  /** The JSON Schema keyword that failed. */
  code: string
  /** The keyword's parameters, such as `{ limit: 5 }`. Sent only under `validation.params`. */
  params?: ValidationParams
}

// With 20 entries, these and `MAX_POINTER_LENGTH` keep a document under 32 KiB.
const MAX_DETAIL_LENGTH = 200
const MAX_CODE_LENGTH = 40
const MAX_ENTRY_BYTES = 1280
const ENTRIES_IN_LIMIT = 20

const PLAIN_KEY = /^[\w.-]*$/
const LONE_SURROGATE = /\p{Cs}/u
const ESCAPE_NOT_NEEDED_IN_FRAGMENT = /%(24|26|2B|2C|3A|3B|3D|3F|40)/g

export function entryOf (failure: Failure, part: RequestPart): ValidationEntry {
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
  const line = `${first.in}${readablePathOf(first.pointer)} ${first.detail}`
  if (total === 1) return line
  return isEnglish ? `${line} (and ${total - 1} more)` : `${line} (+${total - 1})`
}

/** `#/pr%C3%A9nom` gives `/prénom`. A character that would break or reorder the line stays encoded. */
function readablePathOf (pointer: string): string {
  const path = pointer.slice(1)
  return path.includes('%') ? decodeSafely(path).replace(CONTROL_CHARACTER, encodeURIComponent) : path
}

/** Gives each entry its failure's parameters, as long as the document stays within its limit. */
export function addParams (entries: ValidationEntry[], failures: Failure[]): void {
  const bytesOf = (value: unknown): number => Buffer.byteLength(JSON.stringify(value))
  // A later translation may give each `detail` its maximum length, so that much room is reserved.
  const longest = entries.map((entry) => ({ ...entry, detail: '…'.repeat(MAX_DETAIL_LENGTH), params: 0 }))
  let left = Math.max(entries.length, ENTRIES_IN_LIMIT) * MAX_ENTRY_BYTES - bytesOf(longest)
  for (const [index, failure] of failures.entries()) {
    const params = toJson(publicParamsOf(failure)) as ValidationParams
    if (Object.keys(params).length === 0 || bytesOf(params) > left) continue
    entries[index]!.params = params
    left -= bytesOf(params)
  }
}

/** Stops at the parent of a key that is too long or cannot be encoded as UTF-8, so that the pointer still resolves. */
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
