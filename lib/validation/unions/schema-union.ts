import { isDeepStrictEqual } from 'node:util'
import type { RouteSchema } from '../../json-schema/route-schema'
import type { Subschema } from '../../json-schema/schema'
import type { UnionKeyword } from '../../json-schema/walk'
import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { jsonTypeOf, type Reason } from '../failure'
import { type Shape, shapeOf } from './branch-shape'
import { chooseBranch, joinLiterals, MAX_KEYS } from './choose-branch'

/** How a union of a JSON Schema fails a value, when there is no single branch to blame. */
export interface UnionFailure extends Reason {
  /** The tag, if that is what is wrong. */
  key?: string
  /** False if the value may fit a branch after all. Only a validator can tell. */
  isCertain: boolean
}

/** The value that a union has refused. A validator may have changed it since the client sent it. */
export interface Submitted {
  value: unknown
  /** Keys that the value had, even if it has lost them. */
  formerKeys?: string[]
  /** Set if the validator converts types: whether the value got past the type of the branch with this index. */
  passedType?: ((index: number) => boolean) | undefined
}

/** The index of the branch that the client meant, or else the failure of the union as a whole. */
export function judgeUnion (
  keyword: UnionKeyword,
  branches: Subschema[],
  { value, formerKeys = [], passedType }: Submitted,
  route: RouteSchema
): { index?: number, failure?: UnionFailure } {
  const shapes = branches.map((branch) => shapeOf(branch, route))
  const isConverted = passedType !== undefined
  const allowedValues = joinLiterals(shapes.map(({ literals }) => literals))
  if (allowedValues !== undefined) {
    return { failure: { keyword, params: { allowedValues }, isCertain: !includes(allowedValues, value, isConverted) } }
  }

  const keys = isRecord(value) ? [...formerKeys, ...Object.keys(value).slice(0, MAX_KEYS)] : []
  const hasKey = (key: string): boolean => valueAt(value, [key]) !== undefined || keys.includes(key)
  const choice = chooseBranch(shapes.map((shape, index) => ({
    isRuledOut: !admits(shape, value) && (shape.literals !== undefined || passedType?.(index) !== true),
    rejectedTags: rejectedTagsOf(shape, shapes, value, isConverted),
    knownKeys: new Set(keys.filter((key) => knows(shape, key))),
    isComplete: !isRecord(value) || isComplete(shape, hasKey)
  })))

  switch (choice.kind) {
    case 'branch':
      return { index: choice.index }
    case 'none fits':
      return { failure: { keyword, params: { type: joinTypes(shapes, value) }, isCertain: true } }
    case 'several may fit':
      return { failure: { keyword, isCertain: false } }
    case 'unknown tag': {
      const isMissing = !hasKey(choice.tag)
      const reason = isMissing ? { keyword: 'required' } : { keyword, params: { allowedValues: choice.allowedValues } }
      return { failure: { ...reason, key: choice.tag, isCertain: true } }
    }
  }
}

function rejectedTagsOf (shape: Shape, all: Shape[], value: unknown, isConverted: boolean): Map<string, unknown[]> {
  const rejected = new Map<string, unknown[]>()
  for (const [key, { literals, isRequired }] of isRecord(value) ? shape.tags : []) {
    const submitted = valueAt(value, [key])
    const fits = submitted === undefined ? !isRequired : includes(literals, submitted, isConverted)
    // A literal that only one branch has is an ordinary member.
    if (!fits && all.some((other) => other !== shape && other.tags.has(key))) rejected.set(key, literals)
  }
  return rejected
}

/** Whether the value has the branch's type, and is one of its literals where it lists some. */
function admits ({ literals, types, inner }: Shape, value: unknown): boolean {
  if (literals !== undefined) return includes(literals, value)
  return (types === undefined || hasType(types, value)) && (inner?.some((shape) => admits(shape, value)) ?? true)
}

// Whoever sends 1.5 for an integer has meant that branch.
function hasType (types: string[], value: unknown): boolean {
  return types.some((name) => (name === 'integer' ? 'number' : name) === jsonTypeOf(value))
}

function knows ({ keys, keyPatterns }: Shape, key: string): boolean {
  return keys.has(key) || keyPatterns.some((pattern) => pattern.test(key))
}

function isComplete ({ required, inner }: Shape, hasKey: (key: string) => boolean): boolean {
  return required.every(hasKey) && (inner?.some((shape) => isComplete(shape, hasKey)) ?? true)
}

/** The types that the branches allow, or `undefined` if a list of types would not say what they ask for. */
function joinTypes (shapes: Shape[], value: unknown): unknown[] | undefined {
  return joinLiterals(shapes.map(({ literals, types, inner }) => {
    if (literals !== undefined) return literals.every((literal) => literal === null) ? ['null'] : undefined
    // A branch with a type of its own has refused the value for that type, unless the union inside it has.
    return inner === undefined || (types !== undefined && !hasType(types, value)) ? types : joinTypes(inner, value)
  }))
}

function includes (literals: unknown[], value: unknown, isConverted: boolean = false): boolean {
  const isScalar = typeof value !== 'object'
  return literals.some((literal) => {
    if (!isScalar) return isDeepStrictEqual(literal, value)
    return literal === value || (isConverted && typeof literal !== 'object' && String(literal) === String(value))
  })
}
