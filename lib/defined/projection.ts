import { isDeepStrictEqual } from 'node:util'
import { type Bundle, definitionName } from '../json-schema/bundle'
import type { Schema, Subschema } from '../json-schema/schema'
import { toJson } from '../problem/json'
import { tryOr } from '../util/try-or'
import { copier, intersect, keepNone, merge, type Projection } from './copy'
import type { Memo } from './memo'
import { type FindError, lenientCompiler, strictCompiler, toRegExp } from './validator'

/** A schema, compiled to filter values. */
export interface Filter {
  project: Projection
  findError: FindError
  /** Whether the value matches, either as it is sent or as it was given. */
  accepts: (sent: unknown, given: unknown) => boolean
  acceptsLeniently: (sent: unknown) => boolean
}

const ANNOTATION = /^(title|description|default|examples?|deprecated|readOnly|\$comment|x-.*|~.*)$/

/** A filter takes linear time, because every step that can recur keeps its results in the memo. */
export function filterCompiler (bundle: Bundle, memo: Memo): (schema: Subschema) => Filter {
  const compileStrict = strictCompiler(bundle, memo)
  const compileLenient = lenientCompiler(bundle, memo)
  const remembered = (project: Projection): Projection =>
    (value, depth) => memo.get(project, value, () => project(value, depth))
  const mergeAll = (projections: unknown[]): unknown => projections.reduce((all, next) => merge(all, next, memo))

  const keepAll: Projection = remembered((value, depth) => copyAll(value, depth))
  const copyAll = copier({ others: keepAll, item: keepAll })
  // A list that does not describe its items keeps them, but none of their members.
  const keepNoMembers: Projection = remembered(copier({ item: (value, depth) => keepNoMembers(value, depth) }))

  const references = new Map<string, Projection>()
  for (const [name, schema] of Object.entries(bundle.definitions)) references.set(name, remembered(compile(schema)))
  return compileFilter

  function compileFilter (schema: Subschema): Filter {
    const findError = compileStrict(schema)
    const isValid = (value: unknown): boolean => findError(value) === undefined
    // Removing undeclared members can break a rule that the given value meets, such as `uniqueItems`.
    const accepts = (sent: unknown, given: unknown): boolean =>
      isValid(sent) || (typeof given === 'object' && tryOr(() => isValid(given) && isValid(keepAll(given, 0)), false))
    return { project: compile(schema), findError, accepts, acceptsLeniently: compileLenient(schema) }
  }

  function compile (schema: Subschema | undefined): Projection {
    if (schema === undefined || schema === false) return keepNone
    if (schema === true || isOpen(schema)) return keepAll
    const { $ref, allOf = [], anyOf, oneOf } = schema
    const parts = [
      compileOwnKeywords(schema),
      ...allOf.map(compileAddition),
      ...[anyOf, oneOf].filter((branches) => branches !== undefined).map(compileUnion)
    ]
    if ($ref !== undefined) parts.push((value, depth) => references.get(definitionName($ref))!(value, depth))
    const literals = (schema.enum ?? [schema.const]) as unknown[]
    if (literals.some((literal) => typeof literal === 'object' && literal !== null)) parts.push(keepLiteral(literals))
    if (schema.if !== undefined) parts.push(compileConditional(schema, schema.if))
    return parts.length === 1 ? parts[0]! : (value, depth) => mergeAll(parts.map((part) => part(value, depth)))
  }

  // A part that has only a description allows any value.
  // Combined with other parts, it must not let every member through.
  function compileAddition (schema: Subschema | undefined): Projection {
    const project = compile(schema)
    return project === keepAll ? keepNone : project
  }

  // A branch that the value does not match must not let its members through.
  function compileUnion (schemas: Subschema[]): Projection {
    const branches = schemas.map(compileFilter)
    return (value, depth) => {
      const all = branches.map(({ project }) => project(value, depth))
      const matching = all.filter((projected, index) => branches[index]!.accepts(projected, value))
      if (matching.length > 0) return mergeAll(matching)
      // It is unknown which of these branches the library would choose, so only what they all declare is sent.
      const possible = all.filter((projected, index) => branches[index]!.acceptsLeniently(projected))
      return possible.length === 0 ? undefined : possible.reduce(intersect)
    }
  }

  function compileConditional (schema: Schema, condition: Subschema): Projection {
    const findError = compileStrict(condition)
    const whenTrue = compileAddition(schema.then)
    const whenFalse = compileAddition(schema.else)
    return (value, depth) => (findError(value) === undefined ? whenTrue : whenFalse)(value, depth)
  }

  function compileOwnKeywords (schema: Schema): Projection {
    return copier({
      named: new Map(Object.entries(schema.properties ?? {}).map(([name, part]) => [name, compile(part)])),
      patterns: Object.entries(schema.patternProperties ?? {})
        .map(([pattern, part]) => ({ pattern: toRegExp(pattern), project: compile(part) })),
      others: compile(schema.additionalProperties),
      tuple: Array.isArray(schema.items) ? schema.items.map(compile) : [],
      item: compileItems(schema)
    })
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

/** True for `Type.Any()` and `Type.Unknown()`, which declare whatever is there. False for a bare `required`. */
function isOpen (schema: Schema): boolean {
  return Object.keys(schema).every((keyword) => ANNOTATION.test(keyword))
}
