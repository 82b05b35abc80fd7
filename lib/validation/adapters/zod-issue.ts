import { read } from '../../util/safe-read'
import { anyPattern, escapePattern, patternSource } from '../../util/text'
import { allowedValuesReason, boundReason, type Failure, listsValues, type Reason } from '../failure'
import { count, hasWording } from '../wording'

/** An issue of Zod 3 or 4. */
export interface ZodIssue {
  code: string
  path: PropertyKey[]
  message: string
  [param: string]: unknown
}

// Zod's own messages. They are reworded from the keyword.
const STOCK_MESSAGE = anyPattern(
  /^Invalid (input|email address|URL|emoji|UUID(v\d)?|nanoid|GUID|cuid2?|ULID|XID|KSUID|JWT|ISO \w+|IPv\d \w+)$/,
  /^Invalid (E\.164 number|(base64(url)?-encoded|JSON) string)$/,
  /^Invalid (input|option|string|number): /,
  /^Invalid (discriminator value|key in)/,
  /^(Too (small|big)|Unrecognized keys?): /
)

// These are matched by code, because apps on Zod 4 often write "Required" or "Invalid email" themselves.
const ZOD_3_MESSAGES = new Map([
  ['invalid_type', /^(Required$|Expected .*, received )/],
  ['invalid_string', /^Invalid( (email|url|uuid|ulid|datetime|date|time|duration|ip|cidr|base64(url)?|jwt|emoji))?$/],
  ['invalid_enum_value', /^Invalid enum value/],
  ['invalid_literal', /^Invalid literal value/],
  ['too_small', /^((String|Array) must contain |(Number|BigInt|Date) must be (greater|exactly))/],
  ['too_big', /^((String|Array) must contain |(Number|BigInt|Date) must be (less|smaller|exactly))/],
  ['not_multiple_of', /^Number must be a multiple/],
  ['unrecognized_keys', /^Unrecognized key\(s\) in object/]
])

const FAILS_WHEN_MISSING = /^invalid_(type|value|literal|union)/

const UNITS = new Map<unknown, string>([['file', 'bytes'], ['set', 'items'], ['map', 'items']])

const TYPE_NAMES = new Map<unknown, string>([['int', 'integer'], ['record', 'object'], ['tuple', 'array']])

export function hasStockMessage ({ code, message, origin, received }: ZodIssue): boolean {
  const isZod4 = origin !== undefined || (code === 'invalid_type' && received === undefined)
  return STOCK_MESSAGE.test(message) || (!isZod4 && ZOD_3_MESSAGES.get(code)?.test(message) === true)
}

/** Whether the message is that of the locale which the app has given Zod 4. */
export function hasLocaleMessage (issue: ZodIssue): boolean {
  const localeError = read(read(globalThis, '__zod_globalConfig'), 'localeError')
  return typeof localeError === 'function' && localeError(issue) === issue.message
}

/** Whether Zod says that the value is missing. `undefined` if the issue does not show that. */
export function saysMissing ({ code, message, received }: ZodIssue): boolean | undefined {
  if (!FAILS_WHEN_MISSING.test(code)) return false
  const receivedType = code === 'invalid_type' && received ? received : /, received (\w+)$/.exec(message)?.[1]
  return receivedType === undefined ? undefined : receivedType === 'undefined'
}

export function typeNameOf ({ expected }: ZodIssue): unknown {
  return TYPE_NAMES.get(expected) ?? expected
}

export function toFailure (issue: ZodIssue, keys: string[], isMissing: boolean): Failure {
  const reason = isMissing ? { keyword: 'required' } : reasonOf(issue)
  const { message } = issue
  if (hasStockMessage(issue)) return { message: hasWording(reason.keyword) ? undefined : message, ...reason, keys }
  // A locale's message lists the allowed values, so it must be left out together with them.
  const isFromZod = listsValues(reason) && hasLocaleMessage(issue)
  return isFromZod ? { ...reason, keys, message } : { ...reason, keys, appMessage: message }
}

/** The values that the issue asks for, if it asks for nothing else. */
export function literalsOfIssue (issue: ZodIssue): unknown[] | undefined {
  if (issue.code === 'invalid_literal') return [issue.expected]
  if (issue.code === 'invalid_type') return issue.expected === 'null' ? [null] : undefined
  return (issue.code === 'invalid_enum_value' ? issue.options : issue.values) as unknown[] | undefined
}

function reasonOf (issue: ZodIssue): Reason {
  switch (issue.code) {
    case 'invalid_type':
      return { keyword: 'type', params: { type: typeNameOf(issue) } }
    case 'too_small':
      return sizeReason('min', issue.minimum, issue)
    case 'too_big':
      return sizeReason('max', issue.maximum, issue)
    case 'not_multiple_of':
      return { keyword: 'multipleOf', params: { multipleOf: issue.divisor ?? issue.multipleOf } }
    case 'invalid_format':
      return formatReason(issue)
    case 'invalid_string':
      if (typeof issue.validation !== 'string' || issue.validation === 'regex') return { keyword: 'pattern' }
      return { keyword: 'format', params: { format: issue.validation } }
    case 'invalid_value':
    case 'invalid_literal':
    case 'invalid_enum_value':
      return allowedValuesReason(literalsOfIssue(issue)!)
    case 'invalid_union':
    case 'invalid_union_discriminator':
      if (issue.inclusive === false) return { keyword: 'oneOf', params: { passingSchemas: issue.matches } }
      return { keyword: 'anyOf', params: { allowedValues: issue.options, type: issue.types } }
    case 'unrecognized_keys':
      return { keyword: 'additionalProperties' }
    case 'invalid_key':
      return { keyword: 'propertyNames' }
    default:
      return { keyword: issue.code }
  }
}

function sizeReason (side: 'min' | 'max', limit: unknown, { origin, type = origin, inclusive }: ZodIssue): Reason {
  const reason = boundReason(side, type, type === 'date' ? new Date(limit as number) : limit, inclusive === false)
  const unit = UNITS.get(type)
  if (unit === undefined) return reason
  return { ...reason, message: `must have at ${side === 'min' ? 'least' : 'most'} ${count(limit, unit)}` }
}

function formatReason ({ format, pattern, prefix, suffix, includes }: ZodIssue): Reason {
  const matching = (source: string, message?: string): Reason =>
    ({ keyword: 'pattern', params: { pattern: source }, message })
  switch (format) {
    case 'regex':
    case 'template_literal':
      return matching(patternSource(pattern))
    case 'starts_with':
      return matching(`^${escapePattern(prefix)}`, `must start with "${prefix}"`)
    case 'ends_with':
      return matching(`${escapePattern(suffix)}$`, `must end with "${suffix}"`)
    case 'includes':
      return matching(escapePattern(includes), `must include "${includes}"`)
    default:
      return { keyword: 'format', params: { format } }
  }
}
