import { isDeepStrictEqual } from 'node:util'
import type { Schema, Subschema } from '../../defined/json-schema'
import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { jsonTypeOf, type Reason } from '../failure'
import type { RouteSchema } from '../route-schema'
import { chooseBranch, joinLiterals } from './choose-branch'
import { expand, type UnionKeyword } from './schema-walk'

// Ends a union that refers to itself.
const MAX_NESTING = 8

/** How a union of a JSON Schema fails a value, when there is no single branch to blame. */
export interface UnionFailure extends Reason {
  /** The tag, if that is what is wrong. */
  key?: string
  /** False if the value may fit a branch after all. Only a validator can tell. */
  isCertain: boolean
}

/** The branch that the client meant, or else the failure of the union as a whole. Empty if the value fits. */
export function judgeUnion (
  keyword: UnionKeyword,
  branches: Subschema[],
  value: unknown,
  route: RouteSchema
): { branch?: Subschema, failure?: UnionFailure } {
  const allowedValues = joinLiterals(branches.map((branch) => literalsOf(branch, route)))
  if (allowedValues !== undefined) {
    return includes(allowedValues, value) ? {} : { failure: { keyword, params: { allowedValues }, isCertain: true } }
  }

  const tagsByBranch = branches.map((branch) => tagsOf(branch, route))
  const choice = chooseBranch(branches.map((branch, index) => ({
    isRuledOut: !admits(branch, value, route),
    rejectedTags: rejectedTagsOf(tagsByBranch[index]!, tagsByBranch, value)
  })))
  if (choice.kind === 'branch') return { branch: branches[choice.index]! }
  if (choice.kind !== 'unknown tag') return { failure: { keyword, isCertain: choice.kind === 'none fits' } }

  const isMissing = valueAt(value, [choice.tag]) === undefined
  const reason = isMissing ? { keyword: 'required' } : { keyword, params: { allowedValues: choice.allowedValues } }
  return { failure: { ...reason, key: choice.tag, isCertain: true } }
}

interface Tag {
  literals: unknown[]
  isRequired: boolean
}

/** The members of a branch that allow only a list of values. */
export function tagsOf (branch: Subschema, route: RouteSchema, nesting: number = 0): Map<string, Tag> {
  const parts: Schema[] = expand([branch], route).filter(isRecord)
  const tags = new Map<string, Tag>()
  for (const [key, member] of parts.flatMap(({ properties = {} }) => Object.entries(properties))) {
    const literals = literalsOf(member, route)
    const isRequired = parts.some(({ required }) => Array.isArray(required) && required.includes(key))
    if (literals !== undefined) tags.set(key, { literals, isRequired })
  }

  // A union inside a union has the tags that all its own branches have.
  const inner = innerBranchesOf(parts, nesting)?.map((part) => tagsOf(part, route, nesting + 1)) ?? []
  for (const [key, { isRequired }] of inner[0] ?? []) {
    const literals = joinLiterals(inner.map((innerTags) => innerTags.get(key)?.literals))
    if (literals !== undefined) tags.set(key, { literals, isRequired })
  }
  return tags
}

function rejectedTagsOf (tags: Map<string, Tag>, all: Array<Map<string, Tag>>, value: unknown): Map<string, unknown[]> {
  const rejected = new Map<string, unknown[]>()
  for (const [key, { literals, isRequired }] of tags) {
    const submitted = valueAt(value, [key])
    const fits = submitted === undefined ? !isRequired : includes(literals, submitted)
    // A literal that only one branch has is an ordinary member.
    if (!fits && all.some((other) => other !== tags && other.has(key))) rejected.set(key, literals)
  }
  return rejected
}

/** Whether the value has the branch's type, and is one of its literals where it lists some. */
function admits (branch: Subschema, value: unknown, route: RouteSchema, nesting: number = 0): boolean {
  const literals = literalsOf(branch, route)
  if (literals !== undefined) return includes(literals, value)
  const parts = expand([branch], route)
  if (!parts.every((part) => typeof part === 'boolean' ? part : hasType(part, value))) return false
  const inner = innerBranchesOf(parts.filter(isRecord), nesting)
  return inner === undefined || inner.some((part) => admits(part, value, route, nesting + 1))
}

function hasType ({ type, nullable }: Schema, value: unknown): boolean {
  if (type === undefined || (nullable === true && value === null)) return true
  // Whoever sends 1.5 for an integer has meant this branch.
  return [type].flat().some((name) => (name === 'integer' ? 'number' : name) === jsonTypeOf(value))
}

function literalsOf (schema: Subschema, route: RouteSchema, nesting: number = 0): unknown[] | undefined {
  const parts: Schema[] = expand([schema], route).filter(isRecord)
  for (const part of parts) {
    if ('const' in part && read(part.const, '$data') === undefined) return [part.const]
    if (Array.isArray(part.enum)) return part.enum
    if (part.type === 'null') return [null]
  }
  const inner = innerBranchesOf(parts, nesting)
  return inner && joinLiterals(inner.map((branch) => literalsOf(branch, route, nesting + 1)))
}

function innerBranchesOf (parts: Schema[], nesting: number): Subschema[] | undefined {
  return nesting < MAX_NESTING ? parts.map(({ anyOf, oneOf }) => anyOf ?? oneOf).find(Array.isArray) : undefined
}

function includes (literals: unknown[], value: unknown): boolean {
  return literals.some((literal) => literal === value || isDeepStrictEqual(literal, value))
}
