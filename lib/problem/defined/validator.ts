import type { Ajv, ValidateFunction } from 'ajv'
import type { Bundle, Subschema } from './json-schema'

let ajv: Ajv | undefined

// Loaded on first use, so that an app that defines no type does not wait for it at start-up.
function loadAjv (): Ajv {
  const { Ajv } = require('ajv') as typeof import('ajv')
  const { default: addFormats } = require('ajv-formats') as typeof import('ajv-formats')
  return addFormats(new Ajv({ strict: false, logger: false, validateSchema: false }))
}

export function compileValidator (part: Subschema, { definitions }: Bundle): ValidateFunction {
  ajv ??= loadAjv()
  const schema = { allOf: [part], definitions }
  try {
    return ajv.compile(schema)
  } finally {
    ajv.removeSchema(schema)
  }
}
