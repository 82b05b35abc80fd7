import { anyPattern, patternSource } from '../../util/text'
import { allowedValuesReason, boundReason, type Failure, type Reason } from '../failure'
import { hasWording } from '../wording'

/** An issue of Zod 3 or 4. */
export interface ZodIssue {
  code: string
  path: PropertyKey[]
  message: string
  [param: string]: unknown
}

// Zod's own messages. They are reworded from the keyword.
const STOCK_MESSAGE = anyPattern(
  /^Invalid (input|email address|UUID)$/,
  /^Invalid (input|option|string|number): /,
  /^Invalid (discriminator value|key in)/,
  /^(Too (small|big)|Unrecognized keys?): /
)

// By code, since apps on Zod 4 often write "Required" or "Invalid email" themselves.
const ZOD_3_MESSAGES = new Map([
  ['invalid_type', /^(Required$|Expected .*, received )/],
  ['invalid_string', /^Invalid( (email|url|uuid|datetime|date|time))?$/],
  ['invalid_enum_value', /^Invalid enum value/],
  ['invalid_literal', /^Invalid literal value/],
  ['too_small', /^((String|Array) must contain |(Number|BigInt) must be (greater|exactly))/],
  ['too_big', /^((String|Array) must contain |(Number|BigInt) must be (less|exactly))/],
  ['not_multiple_of', /^Number must be a multiple/],
  ['unrecognized_keys', /^Unrecognized key\(s\) in object/]
])

// Zod's own too, but clearer than the name of their format would be.
const CLEAR_STOCK_MESSAGE = anyPattern(
  /^Invalid (URL|emoji|UUIDv\d|nanoid|GUID|cuid2?|ULID|XID|KSUID|JWT|ISO \w+|IPv\d \w+|E\.164 number)$/,
  /^Invalid (base64(url)?-encoded|JSON) string$/
)

const TYPE_NAMES = new Map<unknown, string>([['int', 'integer'], ['record', 'object'], ['tuple', 'array']])

export function hasStockMessage ({ code, message, origin, received }: ZodIssue): boolean {
  const isZod4 = origin !== undefined || (code === 'invalid_type' && received === undefined)
  return STOCK_MESSAGE.test(message) || (!isZod4 && ZOD_3_MESSAGES.get(code)?.test(message) === true)
}

export function toFailure (issue: ZodIssue, keys: string[], isMissing: boolean): Failure {
  const reason = isMissing ? { keyword: 'required' } : reasonOf(issue)
  const { message } = issue
  if (hasStockMessage(issue)) return { ...reason, keys, message: hasWording(reason.keyword) ? undefined : message }
  return CLEAR_STOCK_MESSAGE.test(message) ? { ...reason, keys, message } : { ...reason, keys, appMessage: message }
}

/** The values that the issue asks for, if it asks for nothing else. */
export function literalsOfIssue (issue: ZodIssue): unknown[] | undefined {
  if (issue.code === 'invalid_literal') return [issue.expected]
  if (issue.code === 'invalid_type') return issue.expected === 'null' ? [null] : undefined
  return (issue.code === 'invalid_enum_value' ? issue.options : issue.values) as unknown[] | undefined
}

function reasonOf (issue: ZodIssue): Reason {
  const type = issue.origin ?? issue.type
  switch (issue.code) {
    case 'invalid_type':
      return { keyword: 'type', params: { type: TYPE_NAMES.get(issue.expected) ?? issue.expected } }
    case 'too_small':
      return boundReason('min', type, issue.minimum, issue.inclusive === false)
    case 'too_big':
      return boundReason('max', type, issue.maximum, issue.inclusive === false)
    case 'not_multiple_of':
      return { keyword: 'multipleOf', params: { multipleOf: issue.divisor ?? issue.multipleOf } }
    case 'invalid_format':
      if (issue.format === 'regex') return { keyword: 'pattern', params: { pattern: patternSource(issue.pattern) } }
      return { keyword: 'format', params: { format: issue.format } }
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
      return { keyword: 'anyOf', params: { allowedValues: issue.options } }
    case 'unrecognized_keys':
      return { keyword: 'additionalProperties' }
    case 'invalid_key':
      return { keyword: 'propertyNames' }
    default:
      return { keyword: issue.code }
  }
}
