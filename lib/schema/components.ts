import { isDeepStrictEqual } from 'node:util'
import type { Definition } from '../defined/problem-type'
import type { Schema } from '../json-schema/schema'
import { referenceTo, toOpenApiSchema } from './openapi-dialect'

/** The named schemas of one OpenAPI document. Each method adds a schema if it is missing, and returns its `$ref`. */
export class Components {
  readonly schemas: Record<string, unknown>
  private readonly definitionsByName = new Map<string, Definition>()

  constructor (existing: object | undefined, private readonly version: string) {
    this.schemas = { ...existing }
  }

  /** Adds a number to the name if another schema already has it, because the app cannot rename the plugin's schemas. */
  addBuiltIn (name: string, schema: Schema): string {
    let free = name
    for (let suffix = 2; !this.claim(free, schema, name); suffix++) free = `${name}${suffix}`
    return referenceTo(free)
  }

  addDefined (definition: Definition, schema: Schema): string {
    const { name, type, bundle } = definition
    // Scopes with different options give one type different schemas.
    if (this.definitionsByName.get(name) === definition) return this.addBuiltIn(name, schema)

    for (const [suffix, part] of [['', schema], ...Object.entries(bundle.definitions)] as const) {
      if (this.claim(name + suffix, part, name)) continue
      const message = `the OpenAPI component "${name}${suffix}" is taken. Give the type ${type} another name.`
      throw new Error(`fastify-problem-json: ${message}`)
    }
    this.definitionsByName.set(name, definition)
    return referenceTo(name)
  }

  private claim (name: string, schema: Schema, owner: string): boolean {
    const converted = toOpenApiSchema(schema, owner, this.version)
    if (!Object.hasOwn(this.schemas, name)) this.schemas[name] = converted
    return isDeepStrictEqual(this.schemas[name], converted)
  }
}
