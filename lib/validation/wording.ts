import type { Failure, Reason } from './failure'

type Params = NonNullable<Reason['params']>

const NOT_VALID = 'is not valid'

/** Gives `undefined` for a parameter that is not known. */
type Wording = (params: Params) => string | undefined

const withParam = (name: keyof Params, word: (value: unknown) => string): Wording =>
  (params) => params[name] === undefined ? undefined : word(params[name])

const dependency: Wording = ({ property }) => `is required when ${property} is present`

// Libraries use these names as types, but they are not JSON types.
const ODD_TYPES = new Map<unknown, string>([
  ['never', 'is not allowed'], ['undefined', 'is not allowed'], ['void', 'is not allowed'],
  ['!null', 'must not be null'], ['unknown', NOT_VALID], ['any', NOT_VALID], ['mixed', NOT_VALID]
])

// Ajv's messages are used where they are clear, so that every validator gives the same text.
const WORDINGS = new Map<string, Wording>(Object.entries({
  required: () => 'is required',
  additionalProperties: () => 'is not allowed',
  unevaluatedProperties: () => 'is not allowed',
  'false schema': () => 'is not allowed',
  propertyNames: () => 'is not an allowed name',
  dependencies: dependency,
  dependentRequired: dependency,
  not: () => 'matches a form that is not allowed',
  if: () => 'does not meet a condition that its other members set',
  anyOf: (params) => listForms(params) ?? 'must match one of the allowed forms',
  oneOf: (params) => params.passingSchemas
    ? 'must match exactly one of the allowed forms, but matches more than one'
    : listForms(params) ?? 'must match exactly one of the allowed forms',
  discriminator: ({ allowedValues }) => listValues(allowedValues) ?? 'must name one of the allowed forms',
  enum: ({ allowedValues }) => listValues(allowedValues) ?? 'must be equal to one of the allowed values',
  const: (params) => 'allowedValue' in params ? listValues([params.allowedValue]) : 'must be equal to constant',
  uniqueItems: ({ i, j }) => typeof i === 'number' && typeof j === 'number'
    ? `must NOT have duplicate items, but items ${Math.min(i, j)} and ${Math.max(i, j)} are equal`
    : 'must NOT have duplicate items',
  type: ({ type }) => ODD_TYPES.get(type) ?? listForms({ type }),
  minimum: ({ limit }) => limit === undefined ? 'is too small' : `must be >= ${limit}`,
  maximum: ({ limit }) => limit === undefined ? 'is too large' : `must be <= ${limit}`,
  exclusiveMinimum: ({ limit }) => limit === undefined ? 'is too small' : `must be > ${limit}`,
  exclusiveMaximum: ({ limit }) => limit === undefined ? 'is too large' : `must be < ${limit}`,
  multipleOf: withParam('multipleOf', (factor) => `must be multiple of ${factor}`),
  minLength: withParam('limit', (limit) => `must NOT have fewer than ${limit} characters`),
  maxLength: withParam('limit', (limit) => `must NOT have more than ${limit} characters`),
  minItems: withParam('limit', (limit) => `must NOT have fewer than ${limit} items`),
  maxItems: withParam('limit', (limit) => `must NOT have more than ${limit} items`),
  minProperties: withParam('limit', (limit) => `must NOT have fewer than ${limit} properties`),
  maxProperties: withParam('limit', (limit) => `must NOT have more than ${limit} properties`),
  pattern: ({ pattern }) => pattern === undefined ? 'must match the pattern' : `must match pattern "${pattern}"`,
  format: withParam('format', (format) => `must match format "${format}"`)
} satisfies Record<string, Wording>))

export function hasWording (keyword: string): boolean {
  return WORDINGS.has(keyword)
}

export function detailOf ({ keyword, params = {}, message, appMessage }: Failure): string {
  return appMessage ?? message ?? WORDINGS.get(keyword)?.(params) ?? NOT_VALID
}

function listValues (values: unknown): string | undefined {
  if (!Array.isArray(values) || values.length === 0) return undefined
  return values.length === 1 ? `must be ${spell(values[0])}` : `must be one of ${values.map(spell).join(', ')}`
}

/** As in `must be string or null`. */
function listForms ({ allowedValues, type }: Params): string | undefined {
  const types = [type ?? []].flat()
  if (types.length === 0) return listValues(allowedValues)
  const forms = [...(allowedValues as unknown[] | undefined ?? []).map(spell), ...types]
  return forms.length === 1 ? `must be ${forms[0]}` : `must be ${forms.slice(0, -1).join(', ')} or ${forms.at(-1)}`
}

function spell (value: unknown): string {
  return typeof value === 'bigint' ? String(value) : JSON.stringify(value)
}
