import { read } from '../../util/safe-read'
import { allowedValuesReason, boundReason, jsonTypeOf, type Reason, unionParams } from '../failure'
import { formatWording } from '../format-wording'
import { count } from '../wording'

export interface ValibotIssue {
  kind: string
  type: string
  input: unknown
  /** Comes from the schema, as in `>=3`, `"prefix"` or `(string | null)`. */
  expected: string | null
  received: string
  requirement?: unknown
  message: string
  lang?: string
  path?: Array<{ key: unknown, origin: string }>
  /** The issues of a union's branches. */
  issues?: ValibotIssue[]
}

const BOUND = /^(min|max|gt|lt)_(length|value)$/
const COUNT = /^(?:(min|max|not)_)?(length|size|bytes|graphemes|words|entries)$/
const FORM = /"((?:[^"]|"(?!\)*(?: \| |$)))*)"?|[^\s()|]+/g
const JSON_LITERAL = /^(true|false|null|-?\d+(\.\d+)?)$/

const NOT_NULL: Reason = { keyword: 'type', params: { type: '!null' } }

const FORMATS = new Map([['email', 'email'], ['url', 'uri'], ['uuid', 'uuid'], ['iso_date', 'date']])

const AMOUNTS = new Map([['min', 'have at least'], ['max', 'have at most'], ['not', 'not have exactly']])

const VERBS = new Map([
  ['starts_with', 'start with'], ['ends_with', 'end with'], ['includes', 'include'], ['excludes', 'not include']
])

export function isMissing ({ kind, path, input }: ValibotIssue): boolean {
  return kind === 'schema' && path !== undefined && input === undefined
}

export function reasonOf (issue: ValibotIssue): Reason {
  const { kind, type, input, expected, requirement } = issue
  if (isMissing(issue)) return { keyword: 'required' }
  if (issue.path?.at(-1)?.origin === 'key') {
    return { keyword: expected === 'never' ? 'additionalProperties' : 'propertyNames' }
  }
  if (kind === 'schema') return schemaReason(issue)

  const [, side, measure] = BOUND.exec(type) ?? []
  if (side !== undefined) {
    const bounded = measure === 'length' ? jsonTypeOf(input) : 'number'
    const isLower = side === 'min' || side === 'gt'
    return boundReason(isLower ? 'min' : 'max', bounded, requirement, side === 'gt' || side === 'lt')
  }
  if (FORMATS.has(type)) return { keyword: 'format', params: { format: FORMATS.get(type) } }
  switch (type) {
    case 'non_empty':
      return boundReason('min', jsonTypeOf(input), 1)
    case 'integer':
      return { keyword: 'type', params: { type } }
    case 'multiple_of':
      return { keyword: 'multipleOf', params: { multipleOf: requirement } }
    case 'regex':
      return { keyword: 'pattern', params: { pattern: read(requirement, 'source') } }
    default:
      return { keyword: type.endsWith('check') ? 'custom' : type, message: wordRule(issue) }
  }
}

/** The message for a rule that JSON Schema lacks. */
function wordRule ({ type, input, expected, requirement }: ValibotIssue): string | undefined {
  const [, side = '', measure] = COUNT.exec(type) ?? []
  if (measure !== undefined) {
    return `must ${AMOUNTS.get(side) ?? 'have exactly'} ${count(requirement, unitOf(measure, input))}`
  }
  if (VERBS.has(type)) return `must ${VERBS.get(type)} ${expected!.replace(/^!/, '')}`
  if (type === 'value') return `must be ${expected}`
  if (type === 'values') return `must be one of ${expected!.replace(/^\(|\)$/g, '').replaceAll(' | ', ', ')}`
  // The expected value of these rules is the value that was sent, so it is not named.
  if (type === 'not_value' || type === 'not_values') return 'is not an allowed value'
  return type === 'empty' ? 'must be empty' : formatWording(type)
}

function unitOf (measure: string, input: unknown): string {
  if (measure !== 'length' && measure !== 'size') return measure
  if (typeof input === 'string') return 'characters'
  return input instanceof Blob ? 'bytes' : 'items'
}

function schemaReason ({ type, input, expected, issues = [] }: ValibotIssue): Reason {
  if (type.startsWith('non_')) return input === null ? NOT_NULL : { keyword: 'required' }
  const forms = [...String(expected).matchAll(FORM)]
  // Forms such as `!null` and `Object & Object` cannot be listed as types.
  if (forms.some(([form]) => /^[!&]/.test(form))) return { keyword: type === 'union' ? 'anyOf' : 'type' }
  const isLiteral = ([form, text]: RegExpMatchArray): boolean => text !== undefined || JSON_LITERAL.test(form)
  const valueOf = ([form, text]: RegExpMatchArray): unknown => text ?? JSON.parse(form)
  const allowedValues = forms.every(isLiteral) ? forms.map(valueOf) : undefined
  const types = forms.map(([form]) => form.toLowerCase())
  if (type !== 'union' && type !== 'variant') {
    const isList = allowedValues !== undefined && type !== 'null'
    return isList ? allowedValuesReason(allowedValues) : { keyword: 'type', params: { type: types.join(' or ') } }
  }
  if (allowedValues !== undefined) return { keyword: 'anyOf', params: { allowedValues } }
  const isByForm = issues.every(({ kind, type, path }) => kind === 'schema' && type !== 'custom' && path === undefined)
  const isValue = (form: RegExpMatchArray): boolean => isLiteral(form) && form[0] !== 'null'
  const params = unionParams(forms.filter(isValue).map(valueOf), types.filter((_, at) => !isValue(forms[at]!)))
  return { keyword: 'anyOf', params: isByForm ? params : undefined }
}
