import { valueAt } from '../../util/json-pointer'
import { read } from '../../util/safe-read'
import { anyPattern } from '../../util/text'
import {
  type Adapter, allowedValuesReason, boundReason, type Input, jsonTypeOf, listsValues, type Reason
} from '../failure'
import { isSubmitted, quotesValue } from '../submitted-values'

interface YupIssue {
  type?: string
  path?: string
  message: string
  params?: Record<string, unknown>
  /** Set here, for one of the keys that a `noUnknown` issue lists. */
  key?: string
}

// The text of Yup's default messages after the path or label, for the tests that are read below.
const STOCK_MESSAGE = anyPattern(
  / (is a required field|must be defined|cannot be null|must be an integer|is invalid)$/,
  / must (be a `\w+` type, but|match the configured type\.) /,
  / tuple value has too (few|many) items, /,
  / must be (at (least|most)|exactly) \S+ characters$/,
  / must be ((greater|less) than( or equal to)? \S+|a (positive|negative) number|a valid (email|URL|UUID))$/,
  / field must (have (at least|less than or equal to) \S+ items$|be (later|at earlier) than )/,
  / must (match the following|(not )?be one of the following values): /,
  / (field has unspecified keys|object contains unknown properties): /
)

const FORMATS = new Map<unknown, string>([['email', 'email'], ['url', 'uri'], ['uuid', 'uuid']])

// One step of `a.b[0]["c.d"]`. Yup quotes only a key with a dot, so any other key may contain a bracket.
const PATH_STEP = /\["(.*?)"\](?=[.[]|$)|\[(\d+)\]|\.?((?:[^.[]|\[(?!"|\d+\]))+)/gy

export const yupAdapter: Adapter<YupIssue> = {
  accepts: (issue) => issue.name === 'ValidationError' && Array.isArray(issue.inner),
  toFailureItems: (issues) => issues.flatMap(splitUnknownKeys),
  read (issue, input) {
    const keys = keysOfYupPath(issue.path)
    if (issue.key !== undefined) keys.push(issue.key)
    const mayQuoteRequest = mayHaveReference(input.schema?.root, keys)
    const isReworded = hasStockMessage(issue) || repeatsValue(issue) || (mayQuoteRequest && repeatsLimit(issue, input))
    const failure = { ...reasonOf(issue), keys, mayQuoteRequest }
    if (isReworded) return failure
    // A locale's message lists the allowed values, so it must be left out together with them.
    const { message, params } = issue
    const isFromLocale = listsValues(failure) &&
      [labelOf(issue), params!.values].every((text) => message.includes(`${text}`))
    return isFromLocale ? { ...failure, message } : { ...failure, appMessage: message }
  }
}

function keysOfYupPath (path: string = ''): string[] {
  const steps = [...path.matchAll(PATH_STEP)]
  // If the rest of the path cannot be read, the last step may be only the beginning of a key.
  if (steps.map(([text]) => text).join('') !== path) steps.pop()
  return steps.map((step) => step[1] ?? step[2] ?? step[3]!)
}

// "Password must be at least 8 characters" is the app's, unless the field or its label is "Password".
function hasStockMessage (issue: YupIssue): boolean {
  return issue.message.startsWith(`${labelOf(issue)} `) && STOCK_MESSAGE.test(issue.message)
}

// A locale's message cannot be told apart from the app's.
// Like Yup's default message, it names the field, and for these tests also the value.
function repeatsValue (issue: YupIssue): boolean {
  const { type, message, params = {} } = issue
  return (type === 'typeError' || type === 'notOneOf') && message.includes(labelOf(issue)) &&
    [params.originalValue, params.value].some((value) => quotesValue(message, value))
}

function repeatsLimit (issue: YupIssue, input: Input): boolean {
  const limit = limitOf(issue)
  if (limit === undefined || !issue.message.includes(labelOf(issue))) return false
  // Yup formats a date in its own way, so the date cannot be searched for in the request.
  if (limit instanceof Date) return input.schema !== undefined
  return issue.message.includes(String(limit)) && isSubmitted(limit, input)
}

/**
 * Whether the schema at the keys may take a limit from the request. With `min(ref('start'))`, an issue contains the
 * submitted `start` as if it were a limit of the schema. The schemas that `when` and `lazy` build cannot be inspected.
 */
function mayHaveReference (schema: unknown, [key, ...rest]: string[]): boolean {
  const tests = read(schema, 'tests')
  if (!Array.isArray(tests) || read(read(schema, 'conditions'), 'length') !== 0) return true
  if (key === undefined) {
    return tests.some((test) => Object.values(Object(test.OPTIONS?.params)).some((value) => read(value, '__isYupRef')))
  }
  const member = valueAt(read(schema, 'fields') ?? read(read(schema, 'spec'), 'types'), [key])
  return mayHaveReference(member ?? read(schema, 'innerType'), rest)
}

function labelOf ({ path, params }: YupIssue): string {
  return String(params?.label || path || 'this')
}

function limitOf ({ type = '', params = {} }: YupIssue): unknown {
  return /^(min|max|length)$/.test(type) ? params.more ?? params.less ?? params[type] : undefined
}

function splitUnknownKeys (issue: YupIssue): YupIssue[] {
  const { type, path, message, params = {} } = issue
  const list = params.unknown ?? params.properties
  if (typeof list !== 'string') return [issue]
  const listed = new Set(list.split(', '))
  const keys = Object.keys(Object(params.originalValue)).filter((key) => listed.has(key))
  return keys.length === 0 ? [issue] : keys.map((key) => ({ type, path, message, params, key }))
}

function reasonOf (issue: YupIssue): Reason {
  const { type: test = 'invalid', params = {}, message } = issue
  const limit = typeof limitOf(issue) === 'number' ? limitOf(issue) : undefined
  if (FORMATS.has(test)) return { keyword: 'format', params: { format: FORMATS.get(test) } }
  switch (test) {
    case 'required':
    case 'optionality':
      return { keyword: 'required' }
    case 'nullable': {
      const isRequired = read(params.spec, 'optional') === false && !message.endsWith(' cannot be null')
      return isRequired ? { keyword: 'required' } : { keyword: 'type', message: 'must not be null' }
    }
    case 'typeError':
      return { keyword: 'type', params: { type: params.type } }
    case 'integer':
      return { keyword: 'type', params: { type: 'integer' } }
    case 'min':
    case 'max':
      return boundReason(test, jsonTypeOf(params.value), limit, (params.more ?? params.less) !== undefined)
    case 'matches':
      return { keyword: 'pattern', params: { pattern: read(params.regex, 'source') } }
    case 'oneOf': {
      // `resolved` has the submitted value in place of each reference, and `values` has its name.
      const { resolved, values } = params
      const isPlain = Array.isArray(resolved) && resolved.join(', ') === values
      return isPlain ? allowedValuesReason(resolved) : { keyword: 'enum' }
    }
    case 'notOneOf':
      return { keyword: test, message: 'is not an allowed value' }
    case 'length':
      return { keyword: test, params: { limit }, message: `must have a length of ${limit}` }
    case 'noUnknown':
    case 'exact':
      return { keyword: 'additionalProperties' }
    default:
      return { keyword: test }
  }
}
