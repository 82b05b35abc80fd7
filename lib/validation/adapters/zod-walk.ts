import { cached } from '../../util/cache'
import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { type GetterBudget, hasValue } from './zod-getters'
import { allBranches, childOf, type Definition, definitionOf, type Definitions, definitionsOf } from './zod-schema'

// This walk visits each value once. In a discriminated union, it enters only the branch that Zod has entered.

/** A value of the request, with the schemas that apply to it. */
export interface ValueNode {
  value: unknown
  schemas: unknown[]
  /** The definitions of the schemas, without the branches that a discriminator excludes. */
  entered: Definitions
  /** Whether a transform of this value or of a parent may have changed what the schemas saw. */
  isTransformed: boolean
  children: Map<string, ValueNode>
  budget: GetterBudget
}

export function createNode (
  value: unknown,
  schemas: unknown[],
  parent: Pick<ValueNode, 'isTransformed' | 'budget'>
): ValueNode {
  const { budget } = parent
  const entered = definitionsOf(schemas, budget, (definition) => branchesFor(definition, value, budget))
  // A schema that could not be read may contain a transform.
  const isTransformed = parent.isTransformed || budget.isExceeded || entered.some(isTransforming)
  return { value, schemas, entered, isTransformed, children: new Map(), budget }
}

export function nodeAt (start: ValueNode, keys: string[]): ValueNode {
  return keys.reduce((parent, key) => cached(parent.children, key, () => {
    // A list that a transform has created is not in the request, so it is recognised by its numeric key.
    const isItem = !isRecord(parent.value) && /^\d+$/.test(key)
    const schemas = parent.entered.map((outer) => isItem ? itemOf(outer, key) : childOf(outer, key, parent.budget))
    return createNode(valueAt(parent.value, [key]), schemas, parent)
  }), start)
}

/** The node's definitions, including all branches of its unions. */
export function definitionsAt ({ schemas, budget }: ValueNode): Definitions {
  return definitionsOf(schemas, budget)
}

function branchesFor (definition: Definition, value: unknown, budget: GetterBudget): unknown[] {
  const { discriminator, optionsMap, unionFallback } = definition
  const branches = allBranches(definition)
  if (typeof discriminator !== 'string') return branches
  const tag = read(value, discriminator)
  // Zod 3 has a map from tags to branches. In Zod 4, each branch has a getter for a set of its own tags.
  if (optionsMap instanceof Map) return [optionsMap.get(tag)]
  const internals = branches.map((branch) => read(branch, '_zod'))
  const isBuilt = internals.every((one) => hasValue(one, 'propValues'))
  const tags = budget.call(definition, isBuilt, () => internals.map((one) => read(one, 'propValues')))
  const tagged = branches.filter((_, at) => (read(read(tags, at), discriminator) as Set<unknown> | undefined)?.has(tag))
  return tagged.length === 0 && unionFallback === true ? branches : tagged
}

function itemOf ({ items, element, rest, typeName, type }: Definition, index: string): unknown {
  return valueAt(items, [index]) ?? (typeName === 'ZodArray' ? type : element) ?? rest
}

function isTransforming ({ out, effect }: Definition): boolean {
  return read(effect, 'type') === 'preprocess' || (out !== undefined && definitionOf(out)?.type !== 'transform')
}
