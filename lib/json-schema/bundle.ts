import { keysOf } from '../util/json-pointer'
import { isRecord } from '../util/record'
import { read } from '../util/safe-read'
import { mapSchema, type Schema, type Subschema } from './schema'

/** A schema in which every `$ref` is `#/definitions/<name>`, so that any part of it can be used alone. */
export interface Bundle {
  root: Schema
  definitions: Record<string, Schema>
  /** True for a schema that Zod or ArkType has converted. It may accept other values than the original. */
  isFromLibrary?: boolean
}

export function definitionName (reference: string): string {
  return reference.slice('#/definitions/'.length)
}

/** Throws on a `$ref` that leads out of the schema. */
export function bundle (schema: Schema): Bundle {
  const byId = new Map<unknown, Schema>([['', schema]])
  mapSchema(schema, (copy, original) => {
    byId.set(original.$id, original)
    return copy
  })

  const names = new Map<Schema, string>()
  const definitions: Bundle['definitions'] = {}

  function hoist (reference: string): string {
    const [id, pointer = ''] = reference.split('#')
    const target = keysOf(decodeURIComponent(pointer)).reduce<unknown>(read, byId.get(id))
    if (!isRecord(target)) throw new Error(`the $ref "${reference}" does not lead to a part of the same schema`)

    let name = names.get(target)
    if (name === undefined) {
      name = `Part${names.size + 1}`
      names.set(target, name)
      definitions[name] = mapSchema(target, rewrite)
    }
    return `#/definitions/${name}`
  }

  function rewrite ({ $id, id, $schema, $defs, definitions, prefixItems, ...part }: Schema): Schema {
    if (part.$ref !== undefined) part.$ref = hoist(part.$ref)
    // A tuple is always stored in the syntax of draft 7, which Ajv reads.
    if (Array.isArray(prefixItems)) return { ...part, items: prefixItems, additionalItems: part.items as Subschema }
    return part
  }

  return { root: mapSchema(schema, rewrite), definitions }
}
