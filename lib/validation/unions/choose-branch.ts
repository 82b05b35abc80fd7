/** What a value makes of one branch of a union, in terms that every validator can give. */
export interface Branch {
  /** The value has another type, or is none of the branch's literals. */
  isRuledOut: boolean
  /** The tags at which the value has none of the branch's literals, with those literals. */
  rejectedTags: ReadonlyMap<string, unknown[]>
}

export type Choice =
  | { kind: 'branch', index: number }
  | { kind: 'unknown tag', tag: string, allowedValues: unknown[] }
  | { kind: 'none fits' | 'several may fit' }

/** Sets aside the branches whose type or tag the value rules out, to find the one that the client meant. */
export function chooseBranch (branches: Branch[]): Choice {
  let left = branches.filter(({ isRuledOut }) => !isRuledOut)
  for (const tag of tagsOf(left)) {
    if (left.length === 1) break
    const fitting = left.filter(({ rejectedTags }) => !rejectedTags.has(tag))
    if (fitting.length > 0) {
      left = fitting
      continue
    }
    const lists = left.map(({ rejectedTags }) => rejectedTags.get(tag)!)
    const allowedValues = [...new Set(lists.flat())]
    // A member that allows the same in every branch, such as a currency, tells nothing about which was meant.
    if (lists.some(({ length }) => length < allowedValues.length)) return { kind: 'unknown tag', tag, allowedValues }
  }
  if (left.length === 1) return { kind: 'branch', index: branches.indexOf(left[0]!) }
  return { kind: left.length === 0 ? 'none fits' : 'several may fit' }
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
