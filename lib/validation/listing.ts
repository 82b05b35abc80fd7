import { read, readString } from '../util/safe-read'
import { tryOr } from '../util/try-or'
import type { Warn } from '../util/user-callback'
import type { Batch } from './adapters/choose-adapter'
import { entryOf, type ValidationEntry } from './entries'
import { type Failure, type Input, keysOfPath } from './failure'
import { cutLongTexts, withoutCutMessages } from './long-texts'
import { withoutPrivateParams } from './private-params'
import type { RequestPart } from './request-parts'

/** The failures that a problem lists. `entries` and `failures` have the same order. */
export interface Listing {
  entries: ValidationEntry[]
  failures: Failure[]
  /** How many failures there are, listed or not. */
  total: number
}

// With a huge key above many failures, their paths are far longer than the request.
// Issues beyond this limit are not read.
const MAX_TOTAL_PATH_LENGTH = 4_000_000

// Ends the search for further entries in a list that is full of repeats.
const MAX_READS_PER_ENTRY = 4

const UNREADABLE = 'An issue of a validator could not be read'

export function listFailures (
  batches: Batch[],
  part: RequestPart,
  input: Input,
  maxEntries: number,
  warn: Warn
): Listing {
  const listing: Listing = { entries: [], failures: [], total: 0 }
  let seen: Set<string> | undefined
  let readsLeft = maxEntries * MAX_READS_PER_ENTRY

  for (const batch of batches) {
    const [items, unread] = toFailureItems(batch, input, readsLeft, warn)
    listing.total += items.length + unread
    const mayRepeat = listing.total > 1 || batches.length > 1
    for (const item of items) {
      if (listing.entries.length === maxEntries || readsLeft-- <= 0) break
      const [failure, entry] = readItem(batch, item, part, input, warn)
      if (mayRepeat && !batch.adapter.keepsRepeats && isRepeat(failure, entry, seen ??= new Set())) {
        listing.total--
      } else {
        listing.entries.push(entry)
        listing.failures.push(failure)
      }
    }
  }
  return listing
}

/** One entry at `#`, for a validator that names no field. */
export function listingOfWholePart (part: RequestPart, appMessage?: string): Listing {
  const failure = { keys: [], keyword: 'invalid', appMessage }
  return { entries: [entryOf(failure, part)], failures: [failure], total: 1 }
}

/** Returns one item for each failure, and the number of issues that were not read. */
function toFailureItems ({ adapter, issues }: Batch, input: Input, readsLeft: number, warn: Warn): [unknown[], number] {
  const readable = withinPathLimit(issues).map((issue) => tryOr(() => cutLongTexts(issue), issue))
  try {
    const items = adapter.toFailureItems(readable, input, readable.length < issues.length)
    // If issues were merged, as those of a union are, the number of unread issues is not the number of failures.
    return [items, items.length < readable.length ? 0 : issues.length - readable.length]
  } catch (error) {
    warn(UNREADABLE, error)
    // Each issue is tried alone, but no more of them than can be listed.
    const retried = readable.slice(0, Math.max(readsLeft, 0))
    const items = retried.flatMap((issue) => tryOr(() => adapter.toFailureItems([issue], input, false), [issue]))
    return [items, issues.length - retried.length]
  }
}

/** An issue that cannot be read becomes a generic entry, and does not affect the other issues. */
function readItem (
  { adapter }: Batch,
  item: unknown,
  part: RequestPart,
  input: Input,
  warn: Warn
): [Failure, ValidationEntry] {
  try {
    const failure = withoutPrivateParams(withoutCutMessages(adapter.read(item, input)), part, input)
    return [failure, entryOf(failure, part)]
  } catch (error) {
    warn(UNREADABLE, error)
    const path = read(item, 'path')
    const failure = { keys: Array.isArray(path) ? keysOfPath(path) : [], keyword: 'invalid' }
    return [failure, entryOf(failure, part)]
  }
}

function withinPathLimit (issues: unknown[]): unknown[] {
  if (issues.length === 1) return issues
  let pathLength = 0
  for (const [index, issue] of issues.entries()) {
    if (pathLength > MAX_TOTAL_PATH_LENGTH) return issues.slice(0, index)
    pathLength += readString(issue, 'instancePath')?.length ?? 0
  }
  return issues
}

function isRepeat ({ keys }: Failure, { code, detail }: ValidationEntry, seen: Set<string>): boolean {
  const identity = JSON.stringify([keys, code, detail])
  if (seen.has(identity)) return true
  seen.add(identity)
  return false
}
