import type { RouteSchema } from '../json-schema/route-schema'
import type { Schema } from '../json-schema/schema'
import { keysOf } from '../util/json-pointer'
import { isRecord } from '../util/record'
import type { ValueNode } from './adapters/zod-walk'

/** The parameters of a failed keyword, under Ajv's names. They never contain a submitted value. */
export interface ValidationParams {
  /** For `minimum`, `maxLength` and the other bounds. An ISO 8601 text for a bound on dates. */
  limit?: number | bigint | string
  /** For `minimum` and its siblings: `>=`, `>`, `<=` or `<`. */
  comparison?: string
  /** For `type`, and for a union of which no branch has the value's type. */
  type?: string | string[]
  pattern?: string
  format?: string
  multipleOf?: number | bigint
  /** For `const`. */
  allowedValue?: unknown
  /** For `enum`, a union of literals, and the tag of a union. */
  allowedValues?: unknown[]
  missingProperty?: string
  additionalProperty?: string
  unevaluatedProperty?: string
  propertyName?: string
  /** For `dependencies`: the key that needs `missingProperty`. */
  property?: string
  /** For `uniqueItems`: the indexes of two equal items. */
  i?: number
  j?: number
  /** For `oneOf`: the indexes of the matching branches, if more than one matches. */
  passingSchemas?: number[] | null
  minContains?: number
  maxContains?: number
}

/** A failed keyword. If it has no `message`, the text is built from its parameters. */
export interface Reason {
  keyword: string
  params?: { [Name in keyof ValidationParams]?: unknown }
  /** The validator's text, where that is clear and quotes no value. */
  message?: string | undefined
}

/** One thing that is wrong with the request, in JSON Schema's terms. */
export interface Failure extends Reason {
  keys: string[]
  /** Text that the app wrote. It is sent as it is. */
  appMessage?: string | undefined
  /** Set if the schema can take a parameter from the request, as with Ajv's `$data`. */
  mayQuoteRequest?: boolean
  /** Set if the parameters were removed because they may be private. */
  hasHiddenParams?: boolean
}

/** Compiles a schema with the route's own validator compiler. The result, if any, gives the issues of a value. */
export type Compile = (schema: Schema) => ((value: unknown) => unknown[]) | undefined

/**
 * What is known of the input that failed. There is one such object for each validation.
 * It also has the caches for that validation, which must not outlive it, because the app may change the body later.
 */
export interface Input {
  /** The part of the request. Unknown outside a request. */
  data: unknown
  /** Unknown unless the route's own validator failed. */
  schema?: RouteSchema | undefined
  /** The part came as text, as a query does, so a validator converts its values. */
  isText?: boolean
  /** Defined whenever `schema` is defined. */
  compile?: Compile | undefined
  stepsSpentOnUnions?: number
  submittedScalars?: Set<string>
  keysByObject?: Map<object, string[]>
  slashKeyLengthsByObject?: Map<object, number[]>
  zodRoot?: ValueNode
}

/**
 * Reads one validator's issues, which are the errors that it reports. This has two steps, because `toFailureItems` must
 * count every failure, while `read` is needed only for the few that are shown.
 */
export interface Adapter<Issue, Item = Issue> {
  /** Whether an issue comes from this validator. */
  accepts: (issue: Record<PropertyKey, unknown>) => boolean
  /** Merges and splits issues until each item represents one failure. It runs in linear time. */
  toFailureItems: (issues: Issue[], input: Input, isCutShort: boolean) => Item[]
  read: (item: Item, input: Input) => Failure
  /** If true, a failure that is reported twice is listed twice. */
  keepsRepeats?: boolean
}

/** The keys of `items.0.name`, of `/items/0/name`, or of a list of steps as in Standard Schema. */
export function keysOfPath (path: Iterable<unknown> | string = []): string[] {
  if (typeof path === 'string') return path === '' || path.startsWith('/') ? keysOf(path) : path.split('.')
  return Array.from(path, (step) => String(isRecord(step) ? step.key : step))
}

/** A bound on a length or a number, by the type of the value that it applies to. */
export function boundReason (side: 'min' | 'max', type: unknown, bound: unknown, isExclusive: boolean = false): Reason {
  const limit = bound instanceof Date ? bound.toISOString() : bound
  if (type === 'string') return { keyword: `${side}Length`, params: { limit } }
  if (type === 'array') return { keyword: `${side}Items`, params: { limit } }
  const comparison = (side === 'min' ? '>' : '<') + (isExclusive ? '' : '=')
  const exclusive = side === 'min' ? 'exclusiveMinimum' : 'exclusiveMaximum'
  return { keyword: isExclusive ? exclusive : `${side}imum`, params: { comparison, limit } }
}

export function allowedValuesReason (values: unknown[]): Reason {
  if (values.length === 1) return { keyword: 'const', params: { allowedValue: values[0] } }
  return { keyword: 'enum', params: { allowedValues: values } }
}

export function listsValues ({ params = {} }: Reason): boolean {
  return (params.allowedValue ?? params.allowedValues) !== undefined
}

/**
 * The parameters of a union in which no branch accepts the value.
 * They list the types, or values together with scalar types, as in `"auto" or integer`.
 * If a branch is a list or an object, a list of values would be misleading, so there are none.
 */
export function unionParams (literals: unknown[], types: unknown[]): Reason['params'] {
  const allowedValues = [...new Set(literals)]
  const type = [...new Set(types)]
  if (allowedValues.length === 0) return { type }
  return type.every((name) => name === 'null' || isScalarType(name)) ? { allowedValues, type } : undefined
}

/** `typeof`, with JSON's names for an array and `null`. */
export function jsonTypeOf (value: unknown): string {
  if (value === null) return 'null'
  return Array.isArray(value) ? 'array' : typeof value
}

export function isScalarType (type: unknown): boolean {
  return type === 'string' || type === 'number' || type === 'integer' || type === 'boolean'
}
