import { cached } from '../../util/cache'
import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { allBranches, childOf, type Definition, type Definitions, definitionsOf, type LazyResults } from './zod-schema'

// A recursive schema may build new schemas whenever a branch is entered, so entering every branch takes exponential
// time and memory. This walk enters only the branches that Zod has entered, and visits each value once.

// Zod skips the second schema of a pipe if the first has failed. The walk cannot see that, so it has a limit there.
const MAX_SCHEMAS_AFTER_TRANSFORM = 500

/** A value of the request, with the schemas that apply to it. */
export interface ValueNode {
  value: unknown
  schemas: unknown[]
  /** The definitions of the schemas, without the branches that a discriminator excludes. */
  entered: Definitions
  /** Whether a transform of this value or of a parent may have changed what the schemas saw. */
  isTransformed: boolean
  children: Map<string, ValueNode>
  lazyResults: LazyResults
}

export function createNode (value: unknown, schemas: unknown[], parent?: ValueNode): ValueNode {
  const lazyResults = parent?.lazyResults ?? new Map()
  const all = definitionsOf(schemas, lazyResults, (definition) => branchesFor(definition, value))
  const isTransformed = parent?.isTransformed === true || all.some(isTransforming)
  const entered = isTransformed && all.length > MAX_SCHEMAS_AFTER_TRANSFORM ? [] : all
  return { value, schemas, entered, isTransformed, children: new Map(), lazyResults }
}

export function nodeAt (start: ValueNode, keys: string[]): ValueNode {
  return keys.reduce((parent, key) => cached(parent.children, key, () => {
    // A list that a transform has created is not in the request, so it is recognised by its numeric key.
    const isItem = !isRecord(parent.value) && /^\d+$/.test(key)
    const schemas = parent.entered.map((definition) => isItem ? itemOf(definition, key) : childOf(definition, key))
    return createNode(valueAt(parent.value, [key]), schemas, parent)
  }), start)
}

/** The node's definitions, including all branches of its unions. */
export function definitionsAt ({ schemas, lazyResults }: ValueNode): Definitions {
  return definitionsOf(schemas, lazyResults)
}

function branchesFor (definition: Definition, value: unknown): unknown[] {
  const { discriminator, optionsMap, unionFallback } = definition
  if (typeof discriminator !== 'string') return allBranches(definition)
  const tag = read(value, discriminator)
  // Zod 3 has a map from tags to branches. In Zod 4, each branch has a set of its own tags.
  if (optionsMap instanceof Map) return [optionsMap.get(tag)]
  const tagsOf = (branch: unknown): unknown => read(read(read(branch, '_zod'), 'propValues'), discriminator)
  const tagged = allBranches(definition).filter((branch) => (tagsOf(branch) as Set<unknown> | undefined)?.has(tag))
  return tagged.length === 0 && unionFallback === true ? allBranches(definition) : tagged
}

function itemOf ({ items, element, rest, typeName, type }: Definition, index: string): unknown {
  return valueAt(items, [index]) ?? (typeName === 'ZodArray' ? type : element) ?? rest
}

function isTransforming ({ out, effect }: Definition): boolean {
  return read(effect, 'type') === 'preprocess' || (out !== undefined && definitionsOf([out])[0]?.type !== 'transform')
}
