import { isDeepStrictEqual } from 'node:util'
import type { Schema } from '../defined/json-schema'
import type { Definition } from '../defined/problem-type'
import { referenceTo, toOpenApiSchema } from './openapi-dialect'
import { definedSchema } from './schemas'

/** The named schemas of one OpenAPI document. Each method adds one if need be, and returns the reference to it. */
export class Components {
  readonly schemas: Record<string, unknown>

  constructor (existing: object | undefined, private readonly version: string) {
    this.schemas = { ...existing }
  }

  /** Gives way to a schema of the app's that has the name, since the app cannot rename ours. */
  builtIn (name: string, schema: Schema): string {
    let free = name
    for (let suffix = 2; !this.claim(free, schema, name); suffix++) free = `${name}${suffix}`
    return referenceTo(free)
  }

  defined (definition: Definition): string {
    const { name, type, bundle: { root, definitions } } = definition
    for (const [part, schema] of [['', definedSchema(definition, root)], ...Object.entries(definitions)] as const) {
      if (!this.claim(name + part, schema, name)) {
        throw new Error(
          `fastify-problem-json: the OpenAPI component "${name}${part}" is taken. Give the type ${type} another name.`
        )
      }
    }
    return referenceTo(name)
  }

  private claim (name: string, schema: Schema, owner: string): boolean {
    const converted = toOpenApiSchema(schema, owner, this.version)
    if (!Object.hasOwn(this.schemas, name)) this.schemas[name] = converted
    return isDeepStrictEqual(this.schemas[name], converted)
  }
}
