import { isDeepStrictEqual } from 'node:util'
import type { RouteSchema } from '../../json-schema/route-schema'
import type { Schema, Subschema } from '../../json-schema/schema'
import { expand } from '../../json-schema/walk'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { isScalarType, jsonTypeOf } from '../failure'
import { joinLiterals } from './choose-branch'

/** One way to satisfy a schema. A union has a form for each branch, and for each branch of a union inside a branch. */
export interface Form {
  /** The schemas that all apply to the value. */
  parts: Schema[]
  /** Defined if the form is no more than a list of values. */
  literals: unknown[] | undefined
  /** Undefined if the form allows any type. */
  types: string[] | undefined
  required: string[]
  /** The members that allow only a list of values. Made when it is first asked for. */
  literalMembers?: Map<string, unknown[]>
}

// A long list has the same union in every item.
const formsByRoute = new WeakMap<RouteSchema, Map<Subschema, Form[]>>()

export function formsOf (schema: Subschema, route: RouteSchema): Form[] {
  const known = formsByRoute.get(route) ?? new Map<Subschema, Form[]>()
  formsByRoute.set(route, known)
  if (!known.has(schema)) known.set(schema, findForms(schema, [], route))
  return known.get(schema)!
}

/** Defined if the schema is no more than a list of values. */
export function literalsOf (schema: Subschema, route: RouteSchema): unknown[] | undefined {
  return joinLiterals(formsOf(schema, route).map(({ literals }) => literals))
}

export function literalMembersOf (form: Form, route: RouteSchema): Map<string, unknown[]> {
  form.literalMembers ??= new Map(form.parts
    .flatMap(({ properties = {} }) => Object.entries(properties))
    .map(([key, member]) => [key, literalsOf(member, route)] as const)
    .filter((entry): entry is [string, unknown[]] => entry[1] !== undefined))
  return form.literalMembers
}

/** The types that all of the schemas allow. `undefined` if none names any. */
export function typesOf (schemas: Subschema[]): string[] | undefined {
  if (schemas.includes(false)) return []
  const lists = (schemas as Schema[]).filter(({ type }) => type !== undefined)
    .map(({ type, nullable }) => [type!, nullable === true ? 'null' : []].flat())
  return lists.at(-1)?.filter((name) => lists.every((list) => list.some((other) => kindOf(other) === kindOf(name))))
}

/** Whether the value has the form's type, and is one of its literals where it lists some. */
export function admits ({ literals, types }: Partial<Form>, value: unknown): boolean {
  if (literals !== undefined) return literals.some((literal) => literal === value || isDeepStrictEqual(literal, value))
  return types === undefined || types.some((name) => kindOf(name) === jsonTypeOf(value))
}

export function isList ({ types }: Form): boolean {
  return String(types) === 'array'
}

/** Whether the form takes a text, a number or a boolean. */
export function isForScalar ({ literals, types = [] }: Form): boolean {
  return (literals?.map(jsonTypeOf) ?? types).some(isScalarType)
}

// Whoever sends 1.5 for an integer has meant that form.
function kindOf (type: string): string {
  return type === 'integer' ? 'number' : type
}

/** @param outer What applies to the value already, from the unions around this schema. */
function findForms (schema: Subschema, outer: Subschema[], route: RouteSchema): Form[] {
  // Leaving out what applies already ends a union that refers to itself.
  const own = expand([schema], route).filter((part) => !outer.includes(part))
  const all = [...outer, ...own]
  const branches = (own as Schema[]).map(({ anyOf, oneOf }) => anyOf ?? oneOf).find(Array.isArray)
  if (branches !== undefined) return branches.flatMap((branch) => findForms(branch, all, route))

  const parts: Schema[] = all.filter(isRecord)
  return [{
    parts,
    literals: parts.map(ownLiteralsOf).findLast(Array.isArray),
    types: typesOf(all),
    required: [...new Set(parts.flatMap(({ required }) => Array.isArray(required) ? required : []))]
  }]
}

function ownLiteralsOf (schema: Schema): unknown[] | undefined {
  if ('const' in schema && read(schema.const, '$data') === undefined) return [schema.const]
  if (Array.isArray(schema.enum)) return schema.enum
  return schema.type === 'null' ? [null] : undefined
}
