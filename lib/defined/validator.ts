import { isDeepStrictEqual } from 'node:util'
import Ajv, { type ValidateFunction } from 'ajv'
import addFormats from 'ajv-formats'
import type { Bundle } from '../json-schema/bundle'
import { mapSchema, type Schema, type Subschema } from '../json-schema/schema'
import { toJson } from '../problem/json'
import { once } from '../util/cache'
import { tryOr } from '../util/try-or'

type Validate = (value: unknown) => boolean

const ROUNDING_ERROR = 4 * Number.EPSILON
const WHATWG_URL = 'whatwg-url'

const ajv = addFormats(new Ajv({ strict: false, logger: false, validateSchema: false }))

// On Node 20, `URL.canParse` rejects a host with an umlaut once V8 has optimised the call.
ajv.addFormat(WHATWG_URL, (text) => tryOr(() => new URL(text.trim()), undefined) !== undefined)
ajv.removeKeyword('multipleOf').addKeyword({
  keyword: 'multipleOf',
  type: 'number',
  errors: false,
  error: { message: ({ schema }) => `must be multiple of ${schema}` },
  validate: isMultipleOf
})

export function compileValidator (part: Subschema, bundle: Bundle): ValidateFunction {
  return compile(part, bundle, bundle.hasOwnFormats === true ? withLibraryFormat : undefined)
}

/** A second check, for a value that has failed the first. It ignores the formats that Ajv may define differently. */
export function compileLenientValidator (part: Subschema, bundle: Bundle): Validate {
  const validator = once(() => compile(part, bundle, withoutDoubtfulFormat))
  return (value) => bundle.hasOwnFormats === true && validator()(value)
}

/**
 * Whether a value matches, either as it is sent or as it was given.
 * Removing undeclared members can break a rule that the given value meets, such as `uniqueItems`.
 */
export function accepts (validate: Validate, sent: unknown, given: unknown): boolean {
  return validate(sent) || (typeof given === 'object' && tryOr(() => validate(given) && validate(toJson(given)), false))
}

function compile (part: Subschema, { definitions }: Bundle, change?: typeof withoutDoubtfulFormat): ValidateFunction {
  const whole = { allOf: [part], definitions }
  const schema = change === undefined ? whole : mapSchema(whole, change)
  try {
    return ajv.compile(schema)
  } finally {
    // Ajv would otherwise keep every schema in its cache.
    ajv.removeSchema(schema)
  }
}

// Zod and ArkType write their own check of a format as a `pattern`. They check a URL by parsing it.
function withLibraryFormat ({ format, ...rest }: Schema): Schema {
  if (format === undefined || rest.pattern !== undefined) return rest
  return { ...rest, format: format === 'uri' ? WHATWG_URL : format }
}

function withoutDoubtfulFormat (schema: Schema, original: Schema): Schema {
  const lenient = withLibraryFormat(schema)
  if (lenient.format !== WHATWG_URL) delete lenient.format
  // Without their formats, several branches of a `oneOf` may match.
  const { oneOf, ...rest } = lenient
  return oneOf === undefined || isDeepStrictEqual(oneOf, original.oneOf) ? lenient : { ...rest, anyOf: oneOf }
}

// In floating point, 19.99 / 0.01 is 1998.9999999999998, which Ajv's own check rejects.
function isMultipleOf (step: number, value: number): boolean {
  if (Number.isInteger(step) && Number.isInteger(value)) return value % step === 0
  const ratio = value / step
  return Math.abs(ratio - Math.round(ratio)) <= ROUNDING_ERROR * Math.max(Math.abs(ratio), 1)
}
