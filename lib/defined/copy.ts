import { applyToJson, checkDepth, setMember, toJson } from '../problem/json'
import { valueAt } from '../util/json-pointer'
import { isRecord } from '../util/record'
import type { Memo } from './memo'

/** Copies, as plain JSON, only those parts of a value that a schema declares. Throws where `toJson` does. */
export type Projection = (value: unknown, depth: number) => unknown

/** The projections for the members of an object, and for the items of a list. */
interface Parts {
  named?: Map<string, Projection>
  patterns?: Array<{ pattern: RegExp, project: Projection }>
  others?: Projection
  tuple?: Projection[]
  item: Projection
}

export const keepNone: Projection = () => undefined

export function copier ({ named = new Map(), patterns = [], others = keepNone, tuple = [], item }: Parts): Projection {
  return (original, outerDepth) => {
    const value = applyToJson(original)
    if (typeof value !== 'object' || value === null) return toJson(value)
    const depth = outerDepth + 1
    checkDepth(depth)
    if (Array.isArray(value)) {
      const declared = item === keepNone ? value.slice(0, tuple.length) : [...value]
      return declared.map((entry, index) => (tuple[index] ?? item)(entry, depth) ?? null)
    }

    const copy: Record<string, unknown> = {}
    for (const [name, project] of named) setMember(copy, name, project(value[name as keyof object], depth))
    if (patterns.length === 0 && others === keepNone) return copy
    for (const name of Object.keys(value)) {
      if (named.has(name)) continue
      const project = patterns.find(({ pattern }) => pattern.test(name))?.project ?? others
      if (project !== keepNone) setMember(copy, name, project(value[name as keyof object], depth))
    }
    return copy
  }
}

/**
 * Joins two projections of the same value, and changes neither.
 * If the second adds nothing, the result is the first itself, so that the results in the memo still apply to it.
 */
export function merge (first: unknown, second: unknown, memo: Memo): unknown {
  if (first === undefined) return second
  const areLists = Array.isArray(first) && Array.isArray(second)
  if (first === second || !(areLists || (isRecord(first) && isRecord(second)))) return first
  return memo.get(first as object, second, () => {
    let merged: Record<string, unknown> | undefined
    for (const [name, member] of Object.entries(second as object)) {
      const earlier = valueAt(first, [name])
      const joined = merge(earlier, member, memo)
      if (joined !== earlier) setMember(merged ??= (areLists ? [...first] : { ...first }) as never, name, joined)
    }
    return merged ?? first
  })
}

/** The parts that two projections of the same value have in common. */
export function intersect (first: unknown, second: unknown): unknown {
  if (first === second) return first
  if (Array.isArray(first) && Array.isArray(second)) {
    return first.slice(0, second.length).map((item, index) => intersect(item, second[index]) ?? null)
  }
  if (!isRecord(first) || !isRecord(second)) return undefined
  const common: Record<string, unknown> = {}
  for (const [name, member] of Object.entries(first)) {
    setMember(common, name, intersect(member, valueAt(second, [name])))
  }
  return common
}
