import type { RouteSchema } from '../../json-schema/route-schema'
import type { Schema, Subschema } from '../../json-schema/schema'
import { expand } from '../../json-schema/walk'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { joinLiterals } from './choose-branch'

// Ends a union that refers to itself.
const MAX_NESTING = 8

/** What a branch of a union asks of a value, as far as that helps to tell it from the other branches. */
export interface Shape {
  /** Defined if the branch is no more than a list of values. */
  literals: unknown[] | undefined
  /** Undefined if the branch allows any type. */
  types: string[] | undefined
  /** The members that allow only a list of values. */
  tags: Map<string, { literals: unknown[], isRequired: boolean }>
  required: string[]
  /** The keys that the branch names, also in a union of its own. */
  keys: Set<string>
  keyPatterns: RegExp[]
  /** The branches of a union inside the branch. */
  inner: Shape[] | undefined
}

// A long list has the same union in every item.
const shapesByRoute = new WeakMap<RouteSchema, Map<Subschema, Shape>>()

export function shapeOf (branch: Subschema, route: RouteSchema, nesting: number = 0): Shape {
  const shapes = shapesByRoute.get(route) ?? new Map<Subschema, Shape>()
  shapesByRoute.set(route, shapes)
  if (!shapes.has(branch)) shapes.set(branch, findShape(branch, route, nesting))
  return shapes.get(branch)!
}

function findShape (branch: Subschema, route: RouteSchema, nesting: number): Shape {
  const all = expand([branch], route)
  const parts: Schema[] = all.filter(isRecord)
  const inner = innerBranchesOf(parts, nesting)?.map((part) => shapeOf(part, route, nesting + 1))
  const required = parts.flatMap((part) => Array.isArray(part.required) ? part.required : [])
  const members = parts.flatMap(({ properties = {} }) => Object.entries(properties))
  const patterns = parts.flatMap(({ patternProperties = {} }) => Object.keys(patternProperties))

  const tags: Shape['tags'] = new Map()
  for (const [key, member] of members) {
    const literals = literalsOf(member, route)
    if (literals !== undefined) tags.set(key, { literals, isRequired: required.includes(key) })
  }
  // A union inside a union has the tags that all its own branches have.
  for (const [key, { isRequired }] of inner?.[0]?.tags ?? []) {
    const literals = joinLiterals(inner!.map((shape) => shape.tags.get(key)?.literals))
    if (literals !== undefined) tags.set(key, { literals, isRequired })
  }

  return {
    literals: literalsOf(branch, route),
    types: all.includes(false) ? [] : typesOf(parts),
    tags,
    required,
    keys: new Set([...required, ...members.map(([key]) => key), ...inner?.flatMap(({ keys }) => [...keys]) ?? []]),
    keyPatterns: patterns.map((pattern) => new RegExp(pattern, 'u')),
    inner
  }
}

function typesOf (parts: Schema[]): string[] | undefined {
  const { type, nullable } = parts.find((part) => part.type !== undefined) ?? {}
  return type === undefined ? undefined : [type, nullable === true ? 'null' : []].flat()
}

function literalsOf (schema: Subschema, route: RouteSchema, nesting: number = 0): unknown[] | undefined {
  const parts: Schema[] = expand([schema], route).filter(isRecord)
  for (const part of parts) {
    if ('const' in part && read(part.const, '$data') === undefined) return [part.const]
    if (Array.isArray(part.enum)) return part.enum
    if (part.type === 'null') return [null]
  }
  const inner = innerBranchesOf(parts, nesting)
  return inner && joinLiterals(inner.map((branch) => literalsOf(branch, route, nesting + 1)))
}

function innerBranchesOf (parts: Schema[], nesting: number): Subschema[] | undefined {
  return nesting < MAX_NESTING ? parts.map(({ anyOf, oneOf }) => anyOf ?? oneOf).find(Array.isArray) : undefined
}
