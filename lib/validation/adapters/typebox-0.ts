import { type Adapter, allowedValuesReason, boundReason, type Reason } from '../failure'
import { recheckUnion } from '../unions/recheck'
import { readAjvIssue } from './ajv'
import { type AjvIssue, isUnion } from './ajv-issue'

/** The type provider keeps `instancePath` and the message. TypeBox itself says `path`. */
interface TypeBox0Issue {
  instancePath?: string
  path?: string
  message?: string
}

const MISSING = 'Expected required property'

const numeric = (keyword: string, name: string = 'limit') => (text: string): Reason =>
  ({ keyword, params: { [name]: Number(text) } })

// The provider drops everything but the message, so the keyword and its value are read from that.
const MESSAGES: ReadonlyArray<readonly [RegExp, (captured: string) => Reason]> = [
  [/^Expected required property$/, () => ({ keyword: 'required' })],
  [/^Unexpected property$/, () => ({ keyword: 'additionalProperties' })],
  [/^Expected union value$/, () => ({ keyword: 'anyOf' })],
  [/^Expected (string|number|integer|boolean|null|array|object)$/, (type) => ({ keyword: 'type', params: { type } })],
  [/^Expected '(.*)'$/s, (text) => allowedValuesReason([text])],
  [/^Expected (-?\d\S*|true|false)$/, (json) => allowedValuesReason([JSON.parse(json)])],
  [/^Expected \w+ to be greater or equal to (.+)$/, (limit) => boundReason('min', 'number', Number(limit))],
  [/^Expected \w+ to be less or equal to (.+)$/, (limit) => boundReason('max', 'number', Number(limit))],
  [/^Expected \w+ to be greater than (.+)$/, (limit) => boundReason('min', 'number', Number(limit), true)],
  [/^Expected \w+ to be less than (.+)$/, (limit) => boundReason('max', 'number', Number(limit), true)],
  [/^Expected \w+ to be a multiple of (.+)$/, numeric('multipleOf', 'multipleOf')],
  [/^Expected string length greater or equal to (.+)$/, numeric('minLength')],
  [/^Expected string length less or equal to (.+)$/, numeric('maxLength')],
  [/^Expected string to match '(.*)' format$/, (format) => ({ keyword: 'format', params: { format } })],
  [/^Expected string to match '(.*)'$/, (pattern) => ({ keyword: 'pattern', params: { pattern } })],
  [/^Expected array length to be greater or equal to (.+)$/, numeric('minItems')],
  [/^Expected array length to be less or equal to (.+)$/, numeric('maxItems')],
  [/^Expected array elements to be unique$/, () => ({ keyword: 'uniqueItems' })],
  [/^Expected object to have at least (\d+)/, numeric('minProperties')],
  [/^Expected object to have no more than (\d+)/, numeric('maxProperties')]
]

/** TypeBox 0.34, and `@fastify/type-provider-typebox` 5. */
export const typeBox0Adapter: Adapter<TypeBox0Issue, AjvIssue> = {
  accepts: (issue) => typeof issue.instancePath === 'string' || isValueError(issue),
  toFailureItems: (issues, input) =>
    convert(issues).flatMap((issue) => isUnion(issue) ? recheckUnion(issue, input, convert) : issue),
  read: (issue, input) => ({ ...readAjvIssue(issue, input), mayQuoteRequest: false })
}

function isValueError ({ type, path }: Record<PropertyKey, unknown>): boolean {
  return typeof type === 'number' && typeof path === 'string'
}

function convert (issues: TypeBox0Issue[]): AjvIssue[] {
  const converted: AjvIssue[] = []
  const missing = new Set(issues.filter(({ message }) => message === MISSING).map(pathOfIssue))
  for (const issue of issues) {
    const { message } = issue
    const instancePath = pathOfIssue(issue)
    // A missing key also fails its own schema, and an intersection repeats that its parts failed.
    const isRepeat = message !== MISSING && (missing.has(instancePath) || message === 'Expected all values to match')
    if (!isRepeat) converted.push({ instancePath, params: {}, ...reasonOf(message) })
  }
  return converted
}

function pathOfIssue ({ instancePath, path }: TypeBox0Issue): string {
  return instancePath ?? path ?? ''
}

function reasonOf (message: string | undefined): Reason {
  for (const [pattern, toReason] of MESSAGES) {
    const match = pattern.exec(String(message))
    if (match !== null) return toReason(match[1]!)
  }
  return { keyword: 'invalid', message }
}
