import { isDeepStrictEqual } from 'node:util'
import Ajv, { type ErrorObject, type SchemaValidateFunction } from 'ajv'
import addFormats from 'ajv-formats'
import { type Bundle, definitionName } from '../json-schema/bundle'
import { mapSchema, type Schema, type Subschema } from '../json-schema/schema'
import { once } from '../util/cache'
import { tryOr } from '../util/try-or'
import type { Memo } from './memo'

/** Returns `undefined` for a valid value. */
export type FindError = (value: unknown) => ErrorObject | undefined
export type ValidatorCompiler = (part: Subschema) => FindError

const ROUNDING_ERROR = 4 * Number.EPSILON
const WHATWG_URL = 'whatwg-url'

const CONTENT_RULE = /^(pattern|format|multipleOf|uniqueItems|(exclusive)?[mM](in|ax)(imum|Length|Items|Properties))$/

const regExp = Object.assign((source: string) => toRegExp(source), { code: 'toRegExp' })
const ajv = addFormats(new Ajv({ strict: false, logger: false, validateSchema: false, code: { regExp } }))

// On Node 20, `URL.canParse` rejects a host with an umlaut once V8 has optimised the call.
ajv.addFormat(WHATWG_URL, (text) => tryOr(() => new URL(text.trim()), undefined) !== undefined)
ajv.removeKeyword('multipleOf').addKeyword({
  keyword: 'multipleOf',
  type: 'number',
  errors: false,
  error: { message: ({ schema }) => `must be multiple of ${schema}` },
  validate: isMultipleOf
})

// This keyword replaces `$ref`, because Ajv would validate a nested value again for each branch that refers to it.
const checkReference: SchemaValidateFunction = (findError: FindError, value, _schema, context) => {
  const error = findError(value)
  checkReference.errors = error && [{ ...error, instancePath: context!.instancePath + error.instancePath }]
  return error === undefined
}
ajv.addKeyword({ keyword: 'checkReference', validate: checkReference })

/** JSON Schema's patterns have the flag `u`. A library may have written one for a stricter or a looser syntax. */
export function toRegExp (source: string): RegExp {
  return tryOr(() => new RegExp(source, 'u'), undefined) ?? tryOr(() => new RegExp(source, 'v'), undefined) ??
    new RegExp(source)
}

export function strictCompiler (bundle: Bundle, memo: Memo): ValidatorCompiler {
  return compilerOf(bundle, memo, bundle.isFromLibrary === true ? withLibraryFormat : (schema) => schema)
}

/**
 * For a second check of a value that has failed the first, under a schema of Zod or ArkType. It ignores the rules on a
 * value's content, which Ajv may judge differently from the library.
 */
export function lenientCompiler (bundle: Bundle, memo: Memo): (part: Subschema) => (value: unknown) => boolean {
  const compiler = once(() => compilerOf(bundle, memo, withoutContentRules))
  return (part) => {
    const validator = once(() => compiler()(part))
    return (value) => bundle.isFromLibrary === true && validator()(value) === undefined
  }
}

function compilerOf ({ definitions }: Bundle, memo: Memo, change: typeof withoutContentRules): ValidatorCompiler {
  const validators = new Map<string, FindError>()
  for (const [name, definition] of Object.entries(definitions)) validators.set(name, compile(definition))
  return compile

  function withoutReference ({ $ref, ...schema }: Schema): Schema {
    if ($ref === undefined) return schema
    const name = definitionName($ref)
    const checkReference: FindError = (value) => {
      const findError = validators.get(name)!
      return memo.get(findError, value, () => findError(value))
    }
    return { ...schema, checkReference }
  }

  function compile (part: Subschema): FindError {
    const schema = mapSchema(mapSchema({ allOf: [part] }, change), withoutReference)
    try {
      const validate = ajv.compile(schema)
      return (value) => validate(value) ? undefined : validate.errors!.at(-1)
    } finally {
      // Ajv would otherwise keep every schema in its cache.
      ajv.removeSchema(schema)
    }
  }
}

// Zod and ArkType write their own check of a format as a `pattern`. They check a URL by parsing it.
function withLibraryFormat ({ format, ...rest }: Schema): Schema {
  if (format === undefined || rest.pattern !== undefined) return rest
  return { ...rest, format: format === 'uri' ? WHATWG_URL : format }
}

function withoutContentRules (schema: Schema, original: Schema): Schema {
  const { oneOf, ...lenient } = Object.fromEntries(Object.entries(schema).filter(([name]) => !CONTENT_RULE.test(name)))
  // A rule on keys says which members are declared, and a looser schema under `not` would reject more.
  for (const name of ['propertyNames', 'not']) if (name in original) lenient[name] = original[name]
  // Without those rules, several branches of a `oneOf` may match.
  if (oneOf === undefined) return lenient
  return { ...lenient, [isDeepStrictEqual(oneOf, original.oneOf) ? 'oneOf' : 'anyOf']: oneOf }
}

// In floating point, 19.99 / 0.01 is 1998.9999999999998, which Ajv's own check rejects.
function isMultipleOf (step: number, value: number): boolean {
  if (Number.isInteger(step) && Number.isInteger(value)) return value % step === 0
  const ratio = value / step
  return Math.abs(ratio - Math.round(ratio)) <= ROUNDING_ERROR * Math.max(Math.abs(ratio), 1)
}
