import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { tryOr } from '../../util/try-or'
import { type GetterBudget, hasValue } from './zod-getters'

// Zod's issues do not show which values a schema accepted or transformed.
// These functions read that from the route's schema.

export type Definition = Record<string, unknown>

/** The definitions of all Zod 3 or 4 schemas that apply to one value. Empty where that is not known. */
export type Definitions = Definition[]

export function definitionOf (schema: unknown): Definition | undefined {
  const definition = read(read(schema, '_zod'), 'def') ?? read(schema, '_def')
  return isRecord(definition) ? definition : undefined
}

/** The definitions of the schemas, and of every inner schema that validates the same value. */
export function definitionsOf (
  schemas: unknown[],
  budget: GetterBudget,
  branchesToEnter: typeof allBranches = allBranches
): Definitions {
  const definitions: Definitions = []
  // The loop also visits the values that it adds. A set has no duplicates, so a cycle cannot make it endless.
  const all = new Set(schemas)
  for (const schema of all) {
    const definition = definitionOf(schema)
    if (definition === undefined) continue
    // Zod 3 keeps the shape of an object that it has used on the schema, and not in its definition.
    const shape = read(read(schema, '_cached'), 'shape')
    definitions.push(shape === undefined ? definition : { ...definition, shape })
    const { innerType, getter, _cachedInner, left, right, schema: refined, in: first, out: second } = definition
    const lazy = typeof getter === 'function' && (_cachedInner ?? budget.call(getter, false, () => getter()))
    const branches = branchesToEnter(definition)
    for (const inner of [innerType, lazy, left, right, refined, first, second, ...branches]) all.add(inner)
  }
  return budget.isExceeded ? [] : definitions
}

export function declares (definitions: Definitions, key: string, budget: GetterBudget): boolean {
  return definitions.some((definition) => Object.hasOwn(shapeOf(definition, budget), key))
}

/** Whether a member is a literal or an enum. */
export function hasLiteralAt (definitions: Definitions, key: string, budget: GetterBudget): boolean {
  const isLiteral = ({ type, typeName = type }: Definition): boolean => /(literal|enum)$/i.test(String(typeName))
  return definitionsOf(definitions.map((parent) => childOf(parent, key, budget)), budget).some(isLiteral)
}

/** Whether the app has given this message to one of the schemas, or to one of their checks such as `min`. */
export function hasOwnMessage (definitions: Definitions, issue: { message: string, input: unknown }): boolean {
  const checks = definitions.flatMap(({ checks = [] }) => checks as unknown[])
  // Zod 3 stores the message of a check. Zod 4 stores a function that returns it.
  return [...definitions, ...checks.map((check) => read(read(check, '_zod'), 'def') ?? check)].some((rule) => {
    const error = read(rule, 'error')
    // The app's function may need members that only the issues of its own check have.
    const given: unknown = typeof error === 'function' ? tryOr(() => error(issue), undefined) : read(rule, 'message')
    return (read(given, 'message') ?? given) === issue.message
  })
}

/** Whether the definitions are a union without a discriminator, in which one branch accepts all these keys. */
export function hasBranchFor (definitions: Definitions, keys: string[], budget: GetterBudget): boolean {
  const isUnion = ({ options, discriminator }: Definition): boolean => options !== undefined && !discriminator
  const takesKeys = (branch: Definition): boolean =>
    branch.valueType !== undefined || keys.every((key) => declares([branch], key, budget))
  return definitions.some(isUnion) && definitions.some(takesKeys)
}

/** The branches of the first union in the definitions that has `count` branches. */
export function branchesAmong (definitions: Definitions, count: number): unknown[] | undefined {
  const lists = definitions.map(({ options }) => options).filter((options) => read(options, 'length') === count)
  // A union comes before those inside it.
  return lists[0] as unknown[] | undefined
}

export function allBranches ({ options = [] }: Definition): unknown[] {
  return options as unknown[]
}

/** The schema that an object or a record has for a key. */
export function childOf (definition: Definition, key: string, budget: GetterBudget): unknown {
  const shape = shapeOf(definition, budget)
  const member = Object.getOwnPropertyDescriptor(shape, key)
  if (member === undefined) return definition.valueType ?? definition.catchall
  return member.get === undefined ? member.value : budget.call(member.get, false, () => shape[key])
}

/** The schemas of an object's members. `shape` is a function in Zod 3, and a getter until its first use in Zod 4. */
function shapeOf (definition: Definition, budget: GetterBudget): Record<string, unknown> {
  if (!('shape' in definition)) return {}
  const isBuilt = hasValue(definition, 'shape') && typeof definition.shape !== 'function'
  return Object(budget.call(definition, isBuilt, () => {
    const { shape } = definition
    return typeof shape === 'function' ? shape() : shape
  }))
}
