import { isDeepStrictEqual } from 'node:util'
import { type Bundle, definitionName } from '../json-schema/bundle'
import type { Schema, Subschema } from '../json-schema/schema'
import { applyToJson, setMember, toJson } from '../problem/json'
import { isRecord } from '../util/record'
import { accepts, compileLenientValidator, compileValidator } from './validator'

/** Copies, as plain JSON, only those parts of a value that a schema declares. Throws where `toJson` does. */
export type Projection = (value: unknown) => unknown

const ANNOTATION = /^(title|description|default|examples?|deprecated|readOnly|\$comment|x-.*|~.*)$/

const keepAll: Projection = (value) => toJson(value)
const keepNone: Projection = () => undefined

export function projectionCompiler (bundle: Bundle): (schema: Subschema) => Projection {
  const references = new Map<string, Projection>()
  for (const [name, schema] of Object.entries(bundle.definitions)) references.set(name, compile(schema))
  return compile

  function compile (schema: Subschema | undefined): Projection {
    if (schema === undefined || schema === false) return keepNone
    if (schema === true || isOpen(schema)) return keepAll

    const { $ref, allOf = [], anyOf, oneOf } = schema
    const parts = [
      compileOwnKeywords(schema),
      ...allOf.map(compileAddition),
      ...[anyOf, oneOf].filter((branches) => branches !== undefined).map(compileUnion)
    ]
    if ($ref !== undefined) parts.push((value) => references.get(definitionName($ref))!(value))
    const literals = (schema.enum ?? [schema.const]) as unknown[]
    if (literals.some((literal) => typeof literal === 'object' && literal !== null)) parts.push(keepLiteral(literals))
    if (schema.if !== undefined) parts.push(compileConditional(schema, schema.if))
    return parts.length === 1 ? parts[0]! : (value) => parts.map((part) => part(value)).reduce(merge)
  }

  // A part that has only a description allows any value.
  // Combined with other parts, it must not let every member through.
  function compileAddition (schema: Subschema | undefined): Projection {
    const project = compile(schema)
    return project === keepAll ? keepNone : project
  }

  // A branch that the value does not match must not let its members through.
  function compileUnion (schemas: Subschema[]): Projection {
    const branches = schemas.map((schema) => ({
      project: compile(schema),
      validate: compileValidator(schema, bundle),
      validateLeniently: compileLenientValidator(schema, bundle)
    }))
    return (value) => {
      const all = branches.map(({ project }) => project(value))
      const matching = all.filter((projected, index) => accepts(branches[index]!.validate, projected, value))
      if (matching.length > 0) return matching.reduce(merge)
      return all.find((projected, index) => branches[index]!.validateLeniently(projected))
    }
  }

  function compileConditional (schema: Schema, condition: Subschema): Projection {
    const holds = compileValidator(condition, bundle)
    const whenTrue = compileAddition(schema.then)
    const whenFalse = compileAddition(schema.else)
    return (value) => (holds(value) ? whenTrue : whenFalse)(value)
  }

  function compileOwnKeywords (schema: Schema): Projection {
    const named = new Map(Object.entries(schema.properties ?? {}).map(([name, part]) => [name, compile(part)]))
    const patterns = Object.entries(schema.patternProperties ?? {})
      .map(([pattern, part]) => ({ pattern: new RegExp(pattern, 'u'), project: compile(part) }))
    const others = compile(schema.additionalProperties)
    const tuple = Array.isArray(schema.items) ? schema.items.map(compile) : []
    const item = compileItems(schema)

    return (original) => {
      const value = applyToJson(original)
      if (Array.isArray(value)) {
        const declared = item === keepNone ? value.slice(0, tuple.length) : [...value]
        return declared.map((entry, index) => (tuple[index] ?? item)(entry) ?? null)
      }
      if (!isRecord(value)) return toJson(value)

      const copy: Record<string, unknown> = {}
      for (const [name, project] of named) setMember(copy, name, project(value[name]))
      if (patterns.length === 0 && others === keepNone) return copy
      for (const name of Object.keys(value)) {
        if (named.has(name)) continue
        const project = patterns.find(({ pattern }) => pattern.test(name))?.project ?? others
        if (project !== keepNone) setMember(copy, name, project(value[name]))
      }
      return copy
    }
  }

  /** For the items that a tuple does not list. */
  function compileItems ({ items, additionalItems, type }: Schema): Projection {
    if (Array.isArray(items)) return compile(additionalItems)
    if (items !== undefined) return compile(items)
    return [type].flat().includes('array') ? keepNoMembers : keepNone
  }
}

/** An object or a list in `const` or `enum` declares all of its members. */
function keepLiteral (literals: unknown[]): Projection {
  return (value) => toJson(literals.find((literal) => isDeepStrictEqual(literal, value)))
}

/** A list that does not describe its items keeps them, but none of their members. */
function keepNoMembers (original: unknown): unknown {
  const value = applyToJson(original)
  if (Array.isArray(value)) return [...value].map((item) => keepNoMembers(item) ?? null)
  return isRecord(value) ? {} : toJson(value)
}

/** True for `Type.Any()` and `Type.Unknown()`, which declare whatever is there. False for a bare `required`. */
function isOpen (schema: Schema): boolean {
  return Object.keys(schema).every((keyword) => ANNOTATION.test(keyword))
}

/** Joins two projections of the same value. */
function merge (first: unknown, second: unknown): unknown {
  if (Array.isArray(first) && Array.isArray(second)) {
    const length = Math.max(first.length, second.length)
    return Array.from({ length }, (_, index) => merge(first[index], second[index]))
  }
  if (!isRecord(first) || !isRecord(second)) return first === undefined ? second : first
  for (const [name, member] of Object.entries(second)) {
    setMember(first, name, Object.hasOwn(first, name) ? merge(first[name], member) : member)
  }
  return first
}
