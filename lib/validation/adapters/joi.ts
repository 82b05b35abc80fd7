import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { anyPattern } from '../../util/text'
import { type Adapter, allowedValuesReason, boundReason, keysOfPath, type Reason, unionParams } from '../failure'
import { cutLongTexts } from '../long-texts'
import { quotesValue } from '../submitted-values'
import { soleSuspect } from '../unions/choose-branch'
import { hasWording } from '../wording'

interface JoiIssue {
  type: string
  path: Array<string | number>
  message: string
  context?: Record<string, unknown>
}

// The text of Joi's default messages after the label, for the rules that are read below.
const STOCK_MESSAGE = anyPattern(
  /^is (required|not allowed|not allowed to be empty)$/,
  /^must be (an? (string|number|integer|boolean|array)|of type object|(one of )?\[.*\])$/,
  /^must be ((greater|less) than( or equal to)?|a multiple of) \S+$/,
  /^must be a valid (email|uri|GUID)$/,
  /^length must be (at least|less than or equal to) \S+ characters long$/,
  /^must (contain|have) (at least|less than or equal to) \S+ (items|keys?)$/,
  /^(contains a duplicate value|does not match any of the allowed types)$/
)

// The parts of the only default message that quotes the value. They match however the app wraps or escapes labels.
const PATTERN_MESSAGE = [/(^|\s)with value /, / (fails to match|matches) the /]
const END_OF_LABEL = /["'`\])>}] /g
const TYPE_NAME = /^(string|number|boolean|array|object|date|null)$/
const OTHER_TYPE_NAME = /^(binary|function|symbol)$/

const FORMATS = new Map([['email', 'email'], ['uri', 'uri'], ['guid', 'uuid']])

export const joiAdapter: Adapter<JoiIssue> = {
  accepts: (issue) => typeof issue.type === 'string' && Array.isArray(issue.path) && isRecord(issue.context),
  toFailureItems: (issues) => issues,
  read (reported) {
    const issue = blameInUnion(reported)
    const { message, context } = issue
    const failure = { ...reasonOf(issue), keys: keysOfPath(issue.path) }
    if (hasStockMessage(issue) && hasWording(failure.keyword)) return failure
    // Joi appends the message of whatever a custom rule throws, which may be that of `JSON.parse`.
    const thrown = context?.error
    if (thrown !== undefined && quotesValue(String(read(thrown, 'message')), context!.value)) return failure
    return { ...failure, appMessage: message }
  }
}

function hasStockMessage ({ message, context }: JoiIssue): boolean {
  if (PATTERN_MESSAGE.every((part) => part.test(message))) return true
  // The label is in quotes, unless the app has set `errors.wrap.label`.
  const label = `${context?.label} `
  const ends = Array.from(message.matchAll(END_OF_LABEL), ({ index }) => index + 2)
  if (message.startsWith(label)) ends.push(label.length)
  return ends.some((end) => STOCK_MESSAGE.test(message.slice(end)))
}

function blameInUnion (issue: JoiIssue): JoiIssue {
  if (issue.type !== 'alternatives.match' || !hasStockMessage(issue)) return issue
  const details = issue.context!.details as JoiIssue[]
  // Joi's objects reject unknown keys, so a key that is invalid in one branch is also reported as unknown by the other.
  const refused = new Set(details.filter(({ type }) => type !== 'object.unknown').map(({ path }) => path.join()))
  const telling = details.filter(({ type, path }) => type !== 'object.unknown' || !refused.has(path.join()))
  const suspect = soleSuspect(telling, ({ type, path }) => {
    const depth = path.length - issue.path.length
    if (depth === 0 && type.endsWith('.base')) return 'type of the whole'
    if (depth === 1 && type === 'any.required') return 'missing key'
    return type === 'any.only' ? 'literal' : 'other'
  })
  return suspect === undefined ? issue : blameInUnion(cutLongTexts(suspect))
}

function reasonOf ({ type: code, context = {} }: JoiIssue): Reason {
  const [type, rule = ''] = code.split('.')
  // A limit may also be a reference to another member.
  const limit = typeof context.limit === 'number' ? context.limit : undefined
  if (type === 'date') return { keyword: code }
  if (code === 'alternatives.types') return { keyword: 'anyOf', params: listForms(context.types as unknown[]) }
  if (type === 'alternatives') return { keyword: rule === 'one' ? 'oneOf' : 'anyOf' }
  if (FORMATS.has(rule)) return { keyword: 'format', params: { format: FORMATS.get(rule) } }

  switch (rule) {
    case 'required':
      return { keyword: 'required' }
    case 'unknown':
      return { keyword: type === 'object' ? 'additionalProperties' : 'false schema' }
    case 'base':
    case 'integer':
      return { keyword: 'type', params: { type: rule === 'base' ? type : rule } }
    case 'empty':
      return boundReason('min', 'string', 1)
    case 'min':
    case 'max':
      return type === 'object' ? { keyword: `${rule}Properties`, params: { limit } } : boundReason(rule, type, limit)
    case 'greater':
    case 'less':
      return boundReason(rule === 'less' ? 'max' : 'min', type, limit, true)
    case 'multiple':
      return { keyword: 'multipleOf', params: { multipleOf: context.multiple } }
    case 'pattern':
      if (code.includes('invert')) return { keyword: 'not' }
      return { keyword: 'pattern', params: { pattern: read(context.regex, 'source') } }
    case 'unique':
      return { keyword: 'uniqueItems' }
    case 'only':
      return onlyReason(context.valids as unknown[])
    default:
      return { keyword: rule === 'custom' ? rule : code }
  }
}

/** Joi puts the names of types and the allowed values into one list. */
function listForms (forms: unknown[]): Reason['params'] {
  // An object is a reference to another member.
  if (forms.some((form) => isRecord(form) || OTHER_TYPE_NAME.test(String(form)))) return undefined
  const isType = (form: unknown): boolean => TYPE_NAME.test(String(form))
  return unionParams(forms.filter((form) => !isType(form)), forms.filter(isType).map(String))
}

function onlyReason (values: unknown[]): Reason {
  const hasReference = values.some((value) => typeof value === 'object' && value !== null)
  return hasReference ? { keyword: values.length === 1 ? 'const' : 'enum' } : allowedValuesReason(values)
}
