import { isDeepStrictEqual } from 'node:util'
import type { RouteSchema } from '../../json-schema/route-schema'
import type { Schema, Subschema } from '../../json-schema/schema'
import { expand } from '../../json-schema/walk'
import { cached } from '../../util/cache'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { isScalarType, jsonTypeOf } from '../failure'
import { joinLiterals } from './choose-branch'

/**
 * A form is one way to satisfy a schema. A union has one form for each branch.
 * A branch that is itself a union has one form for each of its own branches.
 */
export interface Form {
  /** The schemas that all apply to the value. */
  parts: Schema[]
  /** Defined if the form allows only a fixed list of values. */
  literals: unknown[] | undefined
  /** Undefined if the form allows any type. */
  types: string[] | undefined
  required: string[]
  /** The schemas that `properties` gives each key. */
  members: Map<string, Subschema[]>
  keyPatterns: RegExp[]
  /** Whether it has a schema for keys that `members` does not list. */
  checksOtherKeys: boolean
  /** The members that allow only a fixed list of values. It is computed on first use. */
  literalMembers?: Map<string, unknown[]>
}

/** A form of a union, with the index of its branch. */
export interface BranchForm extends Form {
  index: number
}

// The key is a schema, or the list of a union's branches.
// This is cached because every item of a long list has the same union.
const formsByRoute = new WeakMap<RouteSchema, Map<unknown, Form[]>>()

export function formsOf (schema: Subschema, route: RouteSchema): Form[] {
  return remember(schema, route, () => findForms(schema, [], route))
}

export function formsOfBranches (branches: Subschema[], route: RouteSchema): BranchForm[] {
  return remember(branches, route, () =>
    branches.flatMap((branch, index) => formsOf(branch, route).map((form) => ({ ...form, index }))))
}

function remember<Kind extends Form> (key: unknown, route: RouteSchema, find: () => Kind[]): Kind[] {
  return cached(cached(formsByRoute, route, () => new Map()), key, find)
}

/** Defined if the schema allows only a fixed list of values. */
function literalsOf (schema: Subschema, route: RouteSchema): unknown[] | undefined {
  return joinLiterals(formsOf(schema, route).map(({ literals }) => literals))
}

export function literalMembersOf (form: Form, route: RouteSchema): Map<string, unknown[]> {
  form.literalMembers ??= new Map([...form.members].flatMap(([key, schemas]) => {
    const literals = commonLiterals(schemas.map((schema) => literalsOf(schema, route)))
    return literals === undefined ? [] : [[key, literals]]
  }))
  return form.literalMembers
}

/** The values that are in every list. `undefined` if there is no list. */
function commonLiterals (lists: Array<unknown[] | undefined>): unknown[] | undefined {
  const [last, ...others] = lists.filter((list) => list !== undefined).reverse()
  return last?.filter((value) => others.every((literals) => admits({ literals }, value)))
}

/** The types that all of the schemas allow. `undefined` if none names any. */
export function typesOf (schemas: Subschema[]): string[] | undefined {
  if (schemas.includes(false)) return []
  const lists = (schemas as Schema[]).filter(({ type }) => type !== undefined)
    .map(({ type, nullable }) => [type!, nullable === true ? 'null' : []].flat())
  return lists.at(-1)?.filter((name) => lists.every((list) => list.some((other) => kindOf(other) === kindOf(name))))
}

/** Whether the value is one of the form's literals or, if the form has none, whether it has the form's type. */
export function admits ({ literals, types }: Partial<Form>, value: unknown): boolean {
  if (literals !== undefined) return literals.some((literal) => isSame(literal, value))
  return types === undefined || types.some((name) => kindOf(name) === jsonTypeOf(value))
}

export function isList ({ types }: Form): boolean {
  return String(types) === 'array'
}

/** Whether the form accepts a string, a number or a boolean. */
export function isForScalar ({ literals, types = [] }: Form): boolean {
  return (literals?.map(jsonTypeOf) ?? types).some(isScalarType)
}

function isSame (literal: unknown, value: unknown): boolean {
  return typeof literal === 'object' ? isDeepStrictEqual(literal, value) : literal === value
}

// A client that sends 1.5 for an integer meant the integer's form, so `integer` counts as `number`.
function kindOf (type: string): string {
  return type === 'integer' ? 'number' : type
}

/** @param outer The schemas that already apply to the value, from the enclosing unions. */
function findForms (schema: Subschema, outer: Subschema[], route: RouteSchema): Form[] {
  // Skipping the schemas that already apply stops the recursion for a union that refers to itself.
  const own = expand([schema], route).filter((part) => !outer.includes(part))
  const all = [...outer, ...own]
  const branches = (own as Schema[]).map(({ anyOf, oneOf }) => anyOf ?? oneOf).find(Array.isArray)
  return branches?.flatMap((branch) => findForms(branch, all, route)) ?? [toForm(all)]
}

function toForm (schemas: Subschema[]): Form {
  const parts: Schema[] = schemas.filter(isRecord)
  const members = new Map<string, Subschema[]>()
  for (const [key, member] of parts.flatMap(({ properties = {} }) => Object.entries(properties))) {
    members.set(key, [...members.get(key) ?? [], member])
  }
  const patterns = parts.flatMap(({ patternProperties = {} }) => Object.keys(patternProperties))
  return {
    parts,
    literals: commonLiterals(parts.map(ownLiteralsOf)),
    types: typesOf(schemas),
    required: [...new Set(parts.flatMap(({ required }) => Array.isArray(required) ? required : []))],
    members,
    keyPatterns: patterns.map((pattern) => new RegExp(pattern, 'u')),
    checksOtherKeys: patterns.length > 0 || parts.some(({ additionalProperties }) => additionalProperties !== undefined)
  }
}

function ownLiteralsOf (schema: Schema): unknown[] | undefined {
  if ('const' in schema && read(schema.const, '$data') === undefined) return [schema.const]
  if (Array.isArray(schema.enum)) return schema.enum
  return schema.type === 'null' ? [null] : undefined
}
