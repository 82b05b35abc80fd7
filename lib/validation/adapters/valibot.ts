import { parseRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { type Adapter, allowedValuesReason, boundReason, jsonTypeOf, keysOfPath, type Reason } from '../failure'

interface ValibotIssue {
  kind: string
  type: string
  input: unknown
  expected: string | null
  received: string
  requirement?: unknown
  message: string
  lang?: string
  path?: Array<{ key: unknown, origin: string }>
}

const STOCK_MESSAGE = /^Invalid [\w -]+: (Expected [^]* but received|Received) /

const BOUND = /^(min|max|gt|lt)_(length|value)$/
const FORMATS = new Map([['email', 'email'], ['url', 'uri'], ['uuid', 'uuid'], ['iso_date', 'date']])

export const valibotAdapter: Adapter<ValibotIssue> = {
  accepts: (issue) => typeof issue.kind === 'string' && typeof issue.received === 'string',
  separate: (issues) => issues,
  read (issue) {
    const { message, lang, received } = issue
    // The translations of @valibot/i18n quote the value too.
    const isStock = STOCK_MESSAGE.test(message) || (lang !== undefined && message.includes(received))
    return { ...reasonOf(issue), keys: keysOfPath(issue.path), appMessage: isStock ? undefined : message }
  }
}

function reasonOf (issue: ValibotIssue): Reason {
  const { kind, type, input, expected, requirement } = issue
  const lastStep = issue.path?.at(-1)
  if (kind === 'schema' && lastStep !== undefined && input === undefined) return { keyword: 'required' }
  if (lastStep?.origin === 'key') return { keyword: expected === 'never' ? 'additionalProperties' : 'propertyNames' }
  if (kind === 'schema') return schemaReason(type, String(expected))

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
      // `expected` comes from the schema, as in `>=3` or `"prefix"`.
      return {
        keyword: type.endsWith('check') ? 'custom' : type,
        message: expected ? `must match ${expected}` : undefined
      }
  }
}

function schemaReason (type: string, expected: string): Reason {
  // `("a" | "b")`
  const list = parseRecord(`{"values":[${expected.replace(/^\(|\)$/g, '').replaceAll(' | ', ',')}]}`)
  const allowedValues = list?.values as unknown[] | undefined
  if (type === 'union' || type === 'variant') return { keyword: 'anyOf', params: { allowedValues } }
  if (allowedValues !== undefined && type !== 'null') return allowedValuesReason(allowedValues)
  return { keyword: 'type', params: { type: expected.toLowerCase() } }
}
