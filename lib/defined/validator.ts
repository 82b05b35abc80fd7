import Ajv, { type ValidateFunction } from 'ajv'
import addFormats from 'ajv-formats'
import type { Bundle } from '../json-schema/bundle'
import type { Subschema } from '../json-schema/schema'

const ajv = addFormats(new Ajv({ strict: false, logger: false, validateSchema: false }))

export function compileValidator (part: Subschema, { definitions }: Bundle): ValidateFunction {
  const schema = { allOf: [part], definitions }
  try {
    return ajv.compile(schema)
  } finally {
    // Ajv would otherwise keep every schema in its cache.
    ajv.removeSchema(schema)
  }
}
