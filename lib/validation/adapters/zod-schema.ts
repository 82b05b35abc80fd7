import { cached } from '../../util/cache'
import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { tryOr } from '../../util/try-or'

// Zod's issues do not show which values a schema accepted or transformed.
// These functions read that from the route's schema.

export type Definition = Record<string, unknown>

/** The definitions of all Zod 3 or 4 schemas that apply to one value. Empty where that is not known. */
export type Definitions = Definition[]

/** The getter of `z.lazy` may build a new schema on each call, which is slow. Only Zod 4 keeps the result itself. */
export type LazyResults = Map<unknown, unknown>

/** The definitions of the schemas, and of every inner schema that validates the same value. */
export function definitionsOf (
  schemas: unknown[],
  lazyResults: LazyResults = new Map(),
  branchesToEnter: typeof allBranches = allBranches
): Definitions {
  const definitions: Definitions = []
  // The loop also visits the values that it adds. A set has no duplicates, so a cycle cannot make it endless.
  const all = new Set(schemas)
  for (const schema of all) {
    const definition = read(read(schema, '_zod'), 'def') ?? read(schema, '_def')
    if (!isRecord(definition)) continue
    definitions.push(definition)
    const { innerType, getter, left, right, schema: refined, in: first, out: second } = definition
    const lazy = typeof getter === 'function' &&
      cached(lazyResults, schema, () => read(read(schema, '_zod'), 'innerType') ?? getter())
    const branches = branchesToEnter(definition)
    for (const inner of [innerType, lazy, left, right, refined, first, second, ...branches]) all.add(inner)
  }
  return definitions
}

export function declares (definitions: Definitions, key: string): boolean {
  return definitions.some((definition) => memberOf(definition, key) !== undefined)
}

/** Whether a member is a literal or an enum. */
export function hasLiteralAt (definitions: Definitions, key: string): boolean {
  const isLiteral = ({ type, typeName = type }: Definition): boolean => /(literal|enum)$/i.test(String(typeName))
  return definitionsOf(definitions.map((parent) => childOf(parent, key))).some(isLiteral)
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
export function hasBranchFor (definitions: Definitions, keys: string[]): boolean {
  const isUnion = ({ options, discriminator }: Definition): boolean => options !== undefined && !discriminator
  const takesKeys = (branch: Definition): boolean =>
    branch.valueType !== undefined || keys.every((key) => memberOf(branch, key) !== undefined)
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
export function childOf (definition: Definition, key: string): unknown {
  return memberOf(definition, key) ?? definition.valueType ?? definition.catchall
}

function memberOf ({ shape }: Definition, key: string): unknown {
  return valueAt(typeof shape === 'function' ? shape() : shape, [key])
}
