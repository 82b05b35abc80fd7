import type { RouteSchema } from '../../json-schema/route-schema'
import type { Schema } from '../../json-schema/schema'
import { stepsToDeclared } from '../../json-schema/walk'
import { cached } from '../../util/cache'
import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import type { AjvIssue } from '../adapters/ajv-issue'
import { type Input, isScalarType } from '../failure'
import { cachedKeysOf } from '../submitted-values'
import { belongsTo } from './belongs-to'
import { MAX_KEYS } from './choose-branch'
import { mayHaveAdmitted, unwrap } from './conversions'
import { type Form, isForScalar, isList, typesOf } from './forms'
import { expandWithPaths, followEveryBranch, type Place, type SchemaWithPath } from './placed-schema'

// For each branch that it tries, Fastify's Ajv converts values, removes keys and fills in defaults.
// It does not undo these changes when the branch fails.
// So another branch may reject something that the client never sent. docs/architecture.md describes the three changes.

/** What the route's Ajv does to a value. */
interface Changes {
  removesIfClosed: boolean
  removesIfOpen: boolean
  /** With `allErrors`, a schema still removes keys after it has found that a required key is missing. */
  removesAfterFailure: boolean
  convertsScalars: boolean
  convertsLists: boolean
  fills: boolean
}

// The values that `null` becomes after one or two conversions.
// `undefined` is a removed value, which may have been anything.
const FORMS_OF_NULL: unknown[] = ['', 0, false, '0', 'false', undefined]

const changesByRoute = new WeakMap<RouteSchema, Changes>()

/** Whether one of these schemas may have deleted the key from the value. `issues` are those at the value. */
export function mayHaveRemoved (
  schemas: SchemaWithPath[],
  key: string,
  value: unknown,
  issues: AjvIssue[],
  input: Input
): boolean {
  return schemas.some((located) => {
    const { schema } = located
    if (typeof schema !== 'object' || !isRecord(value) || stepsToDeclared(schema, key).length > 0) return false
    const { removesIfClosed, removesIfOpen, removesAfterFailure } = changesOf(input)
    const removes = schema.additionalProperties === false ? removesIfClosed : removesIfOpen && 'properties' in schema
    if (!removes) return false

    const hasStopped = !removesAfterFailure &&
      issues.some((issue) => issue.keyword === 'required' && belongsTo(issue, located))
    // If this schema had removed keys, no undeclared key would be left, except those that a later branch filled in.
    const mayBeLeft = (other: string): boolean =>
      stepsToDeclared(schema, other).length > 0 || input.schema!.hasDefaultFor(other)
    return !hasStopped && cachedKeysOf(value, input).slice(0, MAX_KEYS).every(mayBeLeft)
  })
}

/** Whether the value may be a `null` that is allowed here, and that an earlier branch has converted. */
export function mayHaveBeenNull ({ value, schemas, rivals }: Place, input: Input): boolean {
  if (!FORMS_OF_NULL.includes(value)) return false
  const isConverting = (types: string[]): boolean =>
    !types.includes('null') && types.some((type) => type !== 'object')
  return followEveryBranch(schemas, input.schema).some((located) => ownTypesOf(located).includes('null')) &&
    rivals.earlier().map(ownTypesOf).some(isConverting) &&
    changesOf(input).convertsScalars
}

/** Whether the client may have sent a scalar or a list of it, to a union that has forms for both. */
export function mayBeScalarOrList (value: unknown, forms: Form[], input: Input): boolean {
  const isScalar = typeof unwrap(value) !== 'object'
  return isScalar && forms.some(isList) && forms.some(isForScalar) && changesOf(input).convertsLists
}

/**
 * Whether an earlier branch for a scalar may have unwrapped a nested list, so that later branches validated only the
 * inner list.
 */
export function mayHaveUnpackedList (value: unknown, earlier: () => SchemaWithPath[], input: Input): boolean {
  const isListInList = Array.isArray(value) && value.length === 1 && Array.isArray(value[0])
  const isUnpacking = (type: string): boolean => type === 'null' || isScalarType(type)
  return isListInList && earlier().flatMap(ownTypesOf).some(isUnpacking) && changesOf(input).convertsLists
}

/** The keys of the value that Ajv may have filled in, for one of the branches or for a schema around them. */
export function filledKeysOf (
  { value, schemas, rivals }: Place,
  ofBranches: () => SchemaWithPath[],
  input: Input
): string[] {
  const keys = isRecord(value) ? Object.keys(value).slice(-MAX_KEYS) : []
  if (!input.schema!.hasDefaultFor(keys.at(-1)) || !changesOf(input).fills) return []

  const around = [...expandWithPaths(schemas, input.schema, () => []), ...rivals.earlier(), ...rivals.later()]
  function mayBeFilled (key: string): boolean {
    // Once a branch has filled the key in, those after it find it there.
    const literals = [...defaultsFor(key, ofBranches()).slice(0, 1), ...defaultsFor(key, around)]
    return mayHaveAdmitted({ literals }, valueAt(value, [key]))
  }
  // Ajv adds its keys after those that were sent.
  return keys.slice(keys.findLastIndex((key) => !mayBeFilled(key)) + 1)
}

function ownTypesOf ({ schema }: SchemaWithPath): string[] {
  return typesOf([schema]) ?? []
}

function defaultsFor (key: string, schemas: SchemaWithPath[]): unknown[] {
  return schemas
    .filter(({ fillsDefaults }) => fillsDefaults)
    .map(({ schema }) => valueAt(schema, ['properties', key, 'default']))
    .filter((value) => value !== undefined)
}

/** Fastify does not expose Ajv's options, so this function finds them by validating test values. */
export function changesOf ({ schema: route, compile }: Input): Changes {
  function validated (keywords: Schema): object {
    const value = { text: null, list: 1, unknown: 1 }
    const properties = { text: { type: 'string' }, list: { type: 'array' }, filled: { default: 1 }, absent: {} }
    compile!({ type: 'object', properties, ...keywords })?.(value)
    return value
  }
  return cached(changesByRoute, route!, () => {
    const open = validated({})
    return {
      removesIfClosed: !('unknown' in validated({ additionalProperties: false })),
      removesIfOpen: !('unknown' in open),
      removesAfterFailure: !('unknown' in validated({ additionalProperties: false, required: ['absent'] })),
      convertsScalars: read(open, 'text') !== null,
      convertsLists: Array.isArray(read(open, 'list')),
      fills: 'filled' in open
    }
  })
}
