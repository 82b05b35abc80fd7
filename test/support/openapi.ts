import { Ajv2020 } from 'ajv/dist/2020'
import addFormats from 'ajv-formats'

/** Whether a value fits a schema of an OpenAPI 3.1 document. */
export function fits (spec, schema, value) {
  return addFormats(new Ajv2020({ strict: false })).validate({ ...schema, components: spec.components }, value)
}

export const schemaOf = (response) => response.content['application/problem+json'].schema
