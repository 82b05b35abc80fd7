/** This many keys are enough to tell branches apart, in an object of any size. */
export const MAX_KEYS = 200

/**
 * How well a value matches one form of a union, in terms that every validator can provide.
 * A form is a branch, or a branch of a nested union. A tag is a member that allows only fixed values, such as `kind`.
 */
export interface Candidate {
  /** The index of its branch. The forms of a union inside a branch share it. */
  index: number
  /** The value has another type, or is none of the form's literals. */
  isRuledOut: boolean
  /** The tags whose value is one of the form's literals. */
  matchedTags: ReadonlySet<string>
  /** The tags whose value is none of the form's literals, each with those literals. */
  rejectedTags: ReadonlyMap<string, unknown[]>
  /** The keys of the value that the form names. */
  knownKeys: ReadonlySet<string>
  /** How many keys the form requires that the value lacks. */
  missing: number
  /** How many of the value's members the form rejects. It is called only if the tags do not decide. */
  countRefused: () => number
}

export type Choice =
  | { kind: 'branch', index: number }
  | { kind: 'unknown tag', tag: string, allowedValues: unknown[] }
  | { kind: 'none fits' | 'several may fit' }

/** Finds the branch that the client meant: by the value's type, then by its tags, then by its keys. */
export function chooseBranch (candidates: Candidate[]): Choice {
  const ofType = candidates.filter(({ isRuledOut }) => !isRuledOut)
  if (ofType.length === 0) return { kind: 'none fits' }

  const ofTags = tagsOf(ofType).reduce(keepMatching, ofType)
  if (isOneBranch(ofTags)) return { kind: 'branch', index: ofTags[0]!.index }

  const likely = likeliestByKeys(ofTags)
  const unknownTag = findUnknownTag(likely, ofTags)
  if (unknownTag !== undefined) return unknownTag
  return isOneBranch(likely) ? { kind: 'branch', index: likely[0]!.index } : { kind: 'several may fit' }
}

/** The values of all branches, or `undefined` if any branch allows more than a fixed list of values. */
export function joinLiterals (lists: Array<unknown[] | undefined>): unknown[] | undefined {
  return lists.length > 0 && lists.every(Array.isArray) ? [...new Set((lists as unknown[][]).flat())] : undefined
}

function isOneBranch (candidates: Candidate[]): boolean {
  return candidates.every(({ index }) => index === candidates[0]!.index)
}

/** A member with one literal is more likely to be the real tag than one with a list, so it comes first. */
function tagsOf (candidates: Candidate[]): string[] {
  const fewestLiterals = new Map<string, number>()
  for (const { rejectedTags } of candidates) {
    for (const [tag, { length }] of rejectedTags) {
      fewestLiterals.set(tag, Math.min(length, fewestLiterals.get(tag) ?? length))
    }
  }
  return [...fewestLiterals].sort(([, a], [, b]) => a - b).map(([tag]) => tag)
}

/** A tag excludes a form only if its value matches another form. Otherwise the tag itself may be the mistake. */
function keepMatching (candidates: Candidate[], tag: string): Candidate[] {
  const isMatched = candidates.some(({ matchedTags }) => matchedTags.has(tag))
  return isMatched ? candidates.filter(({ rejectedTags }) => !rejectedTags.has(tag)) : candidates
}

function findUnknownTag (likely: Candidate[], all: Candidate[]): Choice | undefined {
  for (const tag of tagsOf(likely)) {
    if (!likely.every(({ rejectedTags }) => rejectedTags.has(tag))) continue
    const lists = all.map(({ rejectedTags }) => rejectedTags.get(tag)).filter((list) => list !== undefined)
    const allowedValues = [...new Set(lists.flat())]
    // A member that allows the same values in every form, such as a currency, does not show which form was meant.
    if (lists.every(({ length }) => length >= allowedValues.length)) continue
    // A form without a list of values for the tag may accept any. It counts if the client has sent one of its keys.
    const isSent = likely.some(({ knownKeys }) => knownKeys.has(tag))
    const mayBeAccepted = all.some(({ rejectedTags, knownKeys }) => !rejectedTags.has(tag) && knownKeys.size > 0)
    return isSent && mayBeAccepted ? { kind: 'several may fit' } : { kind: 'unknown tag', tag, allowedValues }
  }
  return undefined
}

/**
 * A form is likely if no other form declares more of the value's keys, or if the value has all its required keys.
 * If these two rules select different forms, all of them are returned.
 */
function likeliestByKeys (candidates: Candidate[]): Candidate[] {
  const widest = candidates.filter((one) => !candidates.some((other) => knowsMore(other, one)))
  const repairs = widest.map(countRepairs)
  const fewest = Math.min(...repairs)
  const nearest = widest.filter((_, at) => repairs[at] === fewest)
  // Take the value `{ id: 'a' }`, and the forms `{ id: number }` and `{ id: string, name: string }`. The first form has
  // all its keys, but one repair would satisfy either form. So the first form is not preferred.
  const isRivalled = nearest.some((one) => !isComplete(one) && one.knownKeys.size > 0)
  if (nearest.some(isComplete) && !isRivalled) return widest.filter(isComplete)
  return [...nearest, ...candidates.filter((one) => isComplete(one) && !widest.includes(one))]
}

function isComplete ({ missing }: Candidate): boolean {
  return missing === 0
}

function countRepairs ({ knownKeys, missing, countRefused }: Candidate): number {
  // A form that has no key in common with the value is not preferred just because it requires fewer keys.
  return (knownKeys.size === 0 ? Math.min(missing, 1) : missing) + countRefused()
}

function knowsMore ({ knownKeys: more }: Candidate, { knownKeys: fewer }: Candidate): boolean {
  return more.size > fewer.size && [...fewer].every((key) => more.has(key))
}

/** What an issue of one of a union's branches says. */
export type Refusal = 'type of the whole' | 'missing key' | 'literal' | 'other'

/**
 * Finds the issue to report, for a library that lists the issues of all branches without saying which branch each is
 * from. Branches of another type are ignored.
 * The result is the only remaining issue, or one of two if the other is a missing key.
 */
export function soleSuspect<Issue> (issues: Issue[], refusalOf: (issue: Issue) => Refusal): Issue | undefined {
  const suspects = issues.filter((issue) => refusalOf(issue) !== 'type of the whole')
  if (suspects.length === 1) return suspects[0]
  const isPair = suspects.length === 2 && suspects.some((issue) => refusalOf(issue) === 'missing key')
  // A rejected literal may be the tag of the other branch, so it is not reported.
  return isPair ? suspects.find((issue) => refusalOf(issue) === 'other') : undefined
}
