import { isDeepStrictEqual } from 'node:util'
import type { RouteSchema } from '../../json-schema/route-schema'
import type { Schema, Subschema } from '../../json-schema/schema'
import { childSchemas, expand } from '../../json-schema/walk'
import { cached } from '../../util/cache'
import { escapeKey, keysOf, valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import type { AjvIssue } from '../adapters/ajv-issue'
import type { Input } from '../failure'
import { MAX_DEPTH, spend, spendOnPath } from './budget'
import type { Submitted } from './candidates'
import { type Form, formsOfBranches, isForScalar } from './forms'
import { withoutPatterns, withoutUnions } from './reduced-schema'
import { explainUnion, type UnionFailure } from './schema-union'

type Validate = (value: unknown) => unknown[]
type Reduce = (schema: Schema) => Schema

const unchanged: Reduce = (schema) => schema

const validatorsByRoute = new WeakMap<RouteSchema, Map<Schema, Map<Reduce, Validate>>>()

/**
 * Finds the issues inside a failed union. TypeBox reports none of them, or only the first few. So the branch that the
 * client meant is validated again with the route's validator. Nested unions are removed from that branch and followed
 * here, so that no part of the value is checked twice, at any depth.
 */
export function recheckUnion (union: AjvIssue, input: Input, convert: (issues: never[]) => AjvIssue[]): AjvIssue[] {
  const route = input.schema
  if (route === undefined || !spend(input, 1)) return [union]
  const keys = keysOf(union.instancePath)
  if (!spendOnPath(input, keys) || !spendOnMembers(valueAt(input.data, keys), input, keys.length)) return [union]
  const found: AjvIssue[] = []

  const report = (path: string, { keyword, key, params, message }: UnionFailure): void => {
    found.push({ instancePath: path, keyword, message, params: { ...params, key } })
  }

  // TypeBox rejects a string for its length before it tries a pattern, but its list of issues tries both.
  // A pattern can take minutes on a long string, so once one is too long, no pattern or format runs.
  let hasLongString = false
  const recheck = (schema: Subschema | undefined, value: unknown, path: string): void => {
    if (!isRecord(schema)) return
    const issuesUnder = (reduce: Reduce): AjvIssue[] => convert(validatorFor(schema, reduce, input)(value) as never[])
    const cheapIssues = issuesUnder(withoutPatterns)
    hasLongString ||= cheapIssues.some(({ keyword }) => keyword === 'maxLength')
    for (const issue of hasLongString ? cheapIssues : issuesUnder(withoutUnions)) {
      found.push({ ...issue, instancePath: path + issue.instancePath })
    }
  }
  const failsWhole = (schema: Schema, value: unknown): boolean =>
    !hasLongString && validatorFor(schema, unchanged, input)(value).length > 0

  const visit = (schemas: Subschema[], value: unknown, path: string): void => {
    const applying = expand(schemas, route, (schema) => {
      recheck(route.resolve(schema), value, path)
      if (schema.anyOf === undefined) return []
      const submitted = input.isText ? asText(value, schema.anyOf, route) : { value, isConverted: false }
      const { index, failure } = explainUnion('anyOf', schema.anyOf, submitted, route)
      const branch = index === undefined ? undefined : schema.anyOf[index]
      recheck(branch, value, path)
      if (failure !== undefined && (failure.isCertain || failsWhole(schema, value))) report(path, failure)
      return [branch]
    })
    if (typeof value !== 'object' || value === null) return
    for (const [key, member] of Object.entries(value)) {
      const children = childSchemas(applying, value, key)
      if (children.length > 0) visit(children, member, `${path}/${escapeKey(key)}`)
    }
  }

  let schemas = expand([route.root], route)
  let value = input.data
  for (const key of keys) {
    schemas = expand(childSchemas(schemas, value, key), route)
    value = valueAt(value, [key])
  }
  visit(schemas.filter((schema) => read(schema, 'anyOf') !== undefined), value, union.instancePath)
  return found.length > 0 ? found : [union]
}

function validatorFor (schema: Schema, reduce: Reduce, { schema: route, compile }: Input): Validate {
  const validators = cached(cached(validatorsByRoute, route!, () => new Map()), schema, () => new Map())
  // A schema with a `$ref` to an outer one does not compile alone. Then the union stays one entry.
  return cached(validators, reduce, () => compile!(reduce(schema)) ?? (() => []))
}

/** Each nested value costs one step of the budget, because TypeBox checks them all again. */
function spendOnMembers (value: unknown, input: Input, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return true
  const members = Array.isArray(value) ? value : Object.keys(value)
  return depth < MAX_DEPTH && spend(input, members.length) &&
    Object.values(value).every((member) => spendOnMembers(member, input, depth + 1))
}

/**
 * The type provider converts a string from the query or a header for a branch, unless another branch accepts the string
 * unchanged.
 */
function asText (value: unknown, branches: Subschema[], route: RouteSchema): Submitted {
  const forms = formsOfBranches(branches, route)
  const isText = typeof value === 'string'
  const isTakenAsItIs = forms.some(({ literals, types }) => literals === undefined && types?.includes('string'))
  const needsConverting = isText && !isTakenAsItIs
  // If there is a branch for a single value, a string was not meant as a list.
  const unlikelyTypes = forms.some(isForScalar) ? ['object', 'array'] : ['object']
  const isUnlikely = ({ types = [] }: Form): boolean => types.some((type) => unlikelyTypes.includes(type))
  const isItemOfList = (one: Subschema): boolean => branches.some((list) => isDeepStrictEqual(one, read(list, 'items')))
  return {
    value,
    isConverted: true,
    passedType: (index) => needsConverting && forms.some((form) => form.index === index && !isUnlikely(form)),
    ignoresLists: isText && branches.some(isItemOfList)
  }
}
