import { setMember, toJson, unwrap } from '../json'
import { isRecord } from '../record'
import { type Bundle, definitionName, type Schema, type Subschema } from './json-schema'
import { compileValidator } from './validator'

/** Copies, as plain JSON, only those parts of a value that a schema declares. Throws where `toJson` does. */
export type Projection = (value: unknown) => unknown

const ANNOTATION = /^(title|description|default|examples?|deprecated|readOnly|\$comment|x-.*|~.*)$/

const everything: Projection = (value) => toJson(value)
const nothing: Projection = () => undefined

export function projectionCompiler (bundle: Bundle): (schema: Subschema) => Projection {
  const references = new Map<string, Projection>()
  for (const [name, schema] of Object.entries(bundle.definitions)) references.set(name, compile(schema))
  return compile

  function compile (schema: Subschema | undefined): Projection {
    if (schema === undefined || schema === false) return nothing
    if (schema === true || isOpen(schema)) return everything

    const { $ref, allOf = [], anyOf = [], oneOf = [] } = schema
    const parts = [ownParts(schema), ...allOf.map(addition), ...[...anyOf, ...oneOf].map(branch)]
    if ($ref !== undefined) parts.push((value) => references.get(definitionName($ref))!(value))
    if (schema.if !== undefined) parts.push(conditional(schema, schema.if))
    return parts.length === 1 ? parts[0]! : (value) => parts.map((part) => part(value)).reduce(merge)
  }

  // Beside other parts, one that only holds a description must not open the whole.
  function addition (schema: Subschema | undefined): Projection {
    const project = compile(schema)
    return project === everything ? nothing : project
  }

  // A branch that the value does not fit must not let its members through.
  function branch (schema: Subschema): Projection {
    const project = compile(schema)
    const fits = compileValidator(schema, bundle)
    return (value) => {
      const projected = project(value)
      return fits(projected) ? projected : undefined
    }
  }

  function conditional (schema: Schema, condition: Subschema): Projection {
    const holds = compileValidator(condition, bundle)
    const [whenTrue, whenFalse] = [addition(schema.then), addition(schema.else)]
    return (value) => (holds(value) ? whenTrue : whenFalse)(value)
  }

  function ownParts (schema: Schema): Projection {
    const named = new Map(Object.entries(schema.properties ?? {}).map(([name, part]) => [name, compile(part)]))
    const patterns = Object.entries(schema.patternProperties ?? {})
      .map(([pattern, part]) => ({ pattern: new RegExp(pattern, 'u'), project: compile(part) }))
    const others = compile(schema.additionalProperties)
    const tuple = Array.isArray(schema.items) ? schema.items.map(compile) : []
    // An array that does not describe its items keeps them, but none of their members.
    const item = compile(Array.isArray(schema.items) ? schema.additionalItems : schema.items ?? (schema.type === 'array' && { type: 'object' }))

    return (original) => {
      const value = unwrap(original)
      if (Array.isArray(value)) {
        const declared = item === nothing ? value.slice(0, tuple.length) : [...value]
        return declared.map((entry, index) => (tuple[index] ?? item)(entry) ?? null)
      }
      if (!isRecord(value)) return toJson(value)

      const copy: Record<string, unknown> = {}
      for (const [name, project] of named) setMember(copy, name, project(value[name]))
      if (patterns.length === 0 && others === nothing) return copy
      for (const name of Object.keys(value)) {
        const project = named.has(name) ? nothing : patterns.find(({ pattern }) => pattern.test(name))?.project ?? others
        if (project !== nothing) setMember(copy, name, project(value[name]))
      }
      return copy
    }
  }
}

/** `true`, `Type.Any()` and `Type.Unknown()` declare whatever is there. A bare constraint such as `required` does not. */
function isOpen (schema: Schema): boolean {
  return Object.keys(schema).every((keyword) => ANNOTATION.test(keyword))
}

/** Joins two projections of the same value. */
function merge (first: unknown, second: unknown): unknown {
  if (Array.isArray(first) && Array.isArray(second)) {
    return Array.from({ length: Math.max(first.length, second.length) }, (_, index) => merge(first[index], second[index]))
  }
  if (!isRecord(first) || !isRecord(second)) return first === undefined ? second : first
  for (const [name, member] of Object.entries(second)) {
    setMember(first, name, Object.hasOwn(first, name) ? merge(first[name], member) : member)
  }
  return first
}
