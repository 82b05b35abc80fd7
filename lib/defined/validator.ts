import Ajv, { type ValidateFunction } from 'ajv'
import addFormats from 'ajv-formats'
import type { Bundle } from '../json-schema/bundle'
import type { Subschema } from '../json-schema/schema'
import { toJson } from '../problem/json'
import { tryOr } from '../util/try-or'

const ROUNDING_ERROR = 4 * Number.EPSILON

const ajv = addFormats(new Ajv({ strict: false, logger: false, validateSchema: false }))

ajv.removeKeyword('multipleOf').addKeyword({
  keyword: 'multipleOf',
  type: 'number',
  errors: false,
  error: { message: ({ schema }) => `must be multiple of ${schema}` },
  validate: isMultipleOf
})

export function compileValidator (part: Subschema, { definitions }: Bundle): ValidateFunction {
  const schema = { allOf: [part], definitions }
  try {
    return ajv.compile(schema)
  } finally {
    // Ajv would otherwise keep every schema in its cache.
    ajv.removeSchema(schema)
  }
}

/**
 * Whether a value matches, either as it is sent or as it was given.
 * Removing undeclared members can break a rule that the given value meets, such as `uniqueItems`.
 */
export function accepts (validate: (value: unknown) => boolean, sent: unknown, given: unknown): boolean {
  return validate(sent) || (typeof given === 'object' && tryOr(() => validate(given) && validate(toJson(given)), false))
}

// In floating point, 19.99 / 0.01 is 1998.9999999999998, which Ajv's own check rejects.
function isMultipleOf (step: number, value: number): boolean {
  if (Number.isInteger(step) && Number.isInteger(value)) return value % step === 0
  const ratio = value / step
  return Math.abs(ratio - Math.round(ratio)) <= ROUNDING_ERROR * Math.max(Math.abs(ratio), 1)
}
