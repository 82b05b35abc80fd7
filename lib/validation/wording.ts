import type { Failure, Reason } from './failure'
import { formatWording } from './format-wording'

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

const bound = (ofNumber: string, ofDate: string, unknown: string): Wording => ({ limit }) => {
  if (limit === undefined) return unknown
  return typeof limit === 'string' ? `must ${ofDate} ${limit}` : `must be ${ofNumber} ${limit}`
}

const atLeast = (unit: string): Wording => withParam('limit', (limit) => `must have at least ${count(limit, unit)}`)
const atMost = (unit: string): Wording =>
  withParam('limit', (limit) => limit === 0 ? 'must be empty' : `must have at most ${count(limit, unit)}`)

// Every validator gives these texts. They are written to stand next to a field of a form.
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
  enum: ({ allowedValues }) => listValues(allowedValues) ?? 'must be one of the allowed values',
  const: (params) => 'allowedValue' in params ? listValues([params.allowedValue]) : 'is not the expected value',
  uniqueItems: ({ i, j }) => typeof i === 'number' && typeof j === 'number'
    ? `must not have duplicate items, but items ${Math.min(i, j)} and ${Math.max(i, j)} are equal`
    : 'must not have duplicate items',
  type: ({ type }) => ODD_TYPES.get(type) ?? listForms({ type }),
  minimum: bound('at least', 'not be before', 'is too small'),
  maximum: bound('at most', 'not be after', 'is too large'),
  exclusiveMinimum: bound('greater than', 'be after', 'is too small'),
  exclusiveMaximum: bound('less than', 'be before', 'is too large'),
  multipleOf: withParam('multipleOf', (factor) => `must be a multiple of ${factor}`),
  minLength: (params) => params.limit === 1 ? 'must not be empty' : atLeast('characters')(params),
  maxLength: atMost('characters'),
  minItems: atLeast('items'),
  maxItems: atMost('items'),
  additionalItems: atMost('items'),
  minProperties: atLeast('properties'),
  maxProperties: atMost('properties'),
  contains: ({ minContains = 1, maxContains }) => maxContains === undefined
    ? `must contain at least ${count(minContains, 'matching items')}`
    : `must contain from ${minContains} to ${maxContains} matching items`,
  pattern: ({ pattern }) => pattern === undefined ? 'must match the pattern' : `must match the pattern "${pattern}"`,
  format: withParam('format', (format) => formatWording(String(format)) ?? `must have the format "${format}"`)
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

/** As in `must be a string or null`. */
export function listForms ({ allowedValues = [], type = [] }: Params): string | undefined {
  // Valibot gives several types as one text.
  const types = [type].flat().flatMap((names) => String(names).split(' or '))
  if (types.length === 0) return listValues(allowedValues)
  const forms = [...(allowedValues as unknown[]).map(spell), ...types.map(withArticle)]
  if (forms.length > 1) return `must be ${forms.slice(0, -1).join(', ')} or ${forms.at(-1)}`
  return types[0] === 'boolean' ? 'must be true or false' : `must be ${forms[0]}`
}

/** As in `1 item` and `2 items`. */
export function count (amount: unknown, plural: string): string {
  return `${amount} ${Number(amount) === 1 ? plural.replace(/ies$/, 'y').replace(/s$/, '') : plural}`
}

function withArticle (type: string): string {
  if (type === 'integer') return 'a whole number'
  if (/^(null|undefined|another form)$|^[^a-z]/i.test(type)) return type
  return `${/^[aeio]/i.test(type) ? 'an' : 'a'} ${type}`
}

function spell (value: unknown): string {
  return typeof value === 'bigint' ? String(value) : JSON.stringify(value)
}
