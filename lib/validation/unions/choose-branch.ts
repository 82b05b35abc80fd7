/** So many keys are enough to tell branches apart, in an object of any size. */
export const MAX_KEYS = 200

/** What a value makes of one branch of a union, in terms that every validator can give. */
export interface Branch {
  /** The value has another type, or is none of the branch's literals. */
  isRuledOut: boolean
  /** The tags at which the value has none of the branch's literals, with those literals. */
  rejectedTags: ReadonlyMap<string, unknown[]>
  /** The keys of the value that the branch names. */
  knownKeys: ReadonlySet<string>
  /** The value has every key that the branch requires. */
  isComplete: boolean
}

export type Choice =
  | { kind: 'branch', index: number }
  | { kind: 'unknown tag', tag: string, allowedValues: unknown[] }
  | { kind: 'none fits' | 'several may fit' }

/** Finds the branch that the client meant: by the value's type, then by its tags, then by its keys. */
export function chooseBranch (branches: Branch[]): Choice {
  let left = branches.filter(({ isRuledOut }) => !isRuledOut)
  if (left.length === 0) return { kind: 'none fits' }

  for (const tag of tagsOf(left)) {
    if (left.length === 1) break
    // A branch that does not know the tag has not accepted it either, so it needs the keys on its side.
    const isAccepted = left.some(({ knownKeys, rejectedTags }) => knownKeys.has(tag) && !rejectedTags.has(tag))
    const likely = isAccepted ? left : likeliestByKeys(left)
    const fitting = likely.filter(({ rejectedTags }) => !rejectedTags.has(tag))
    if (fitting.length > 0) {
      if (!isAccepted && fitting.length < likely.length) return { kind: 'several may fit' }
      left = fitting
      continue
    }
    const lists = left.map(({ rejectedTags }) => rejectedTags.get(tag)).filter((list) => list !== undefined)
    const allowedValues = [...new Set(lists.flat())]
    // A member that allows the same in every branch, such as a currency, tells nothing about which was meant.
    if (lists.some(({ length }) => length < allowedValues.length)) return { kind: 'unknown tag', tag, allowedValues }
  }

  const likely = likeliestByKeys(left)
  return likely.length === 1 ? { kind: 'branch', index: branches.indexOf(likely[0]!) } : { kind: 'several may fit' }
}

/** Every branch's values, or `undefined` if any branch is more than a list of values. */
export function joinLiterals (lists: Array<unknown[] | undefined>): unknown[] | undefined {
  return lists.length > 0 && lists.every(Array.isArray) ? [...new Set((lists as unknown[][]).flat())] : undefined
}

/** A member with one literal is more likely to be the real tag than one with a list, so it comes first. */
function tagsOf (branches: Branch[]): Set<string> {
  const rejections = branches.flatMap(({ rejectedTags }) => [...rejectedTags])
  return new Set(rejections.sort(([, a], [, b]) => a.length - b.length).map(([tag]) => tag))
}

/**
 * Two things speak for a branch: the value has all the keys that it requires, and no other branch knows the same keys
 * of the value and more. Where the two point to different branches, all of those stay.
 */
function likeliestByKeys (branches: Branch[]): Branch[] {
  const widest = branches.filter((branch) => !branches.some((other) => knowsMore(other, branch)))
  const both = widest.filter(({ isComplete }) => isComplete)
  return both.length > 0 ? both : branches.filter((branch) => branch.isComplete || widest.includes(branch))
}

function knowsMore ({ knownKeys: more }: Branch, { knownKeys: fewer }: Branch): boolean {
  return more.size > fewer.size && [...fewer].every((key) => more.has(key))
}
