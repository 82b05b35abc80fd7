import { read } from '../../util/safe-read'
import { anyPattern } from '../../util/text'
import { type Adapter, allowedValuesReason, boundReason, jsonTypeOf, type Reason } from '../failure'
import type { RouteSchema } from '../route-schema'

interface YupIssue {
  type?: string
  path?: string
  message: string
  params?: Record<string, unknown>
  /** Set here, for one of the keys that a `noUnknown` issue lists. */
  key?: string
}

// How Yup's own messages go on, for the tests that are read below. They begin with a path or a label.
const STOCK_MESSAGE = anyPattern(
  / (is a required field|must be defined|cannot be null|must be an integer|is invalid)$/,
  / must (be a `\w+` type, but|match the configured type\.) /,
  / tuple value has too (few|many) items, /,
  / must be (at (least|most)|exactly) \S+ characters$/,
  / must be ((greater|less) than( or equal to)? \S+|a (positive|negative) number|a valid (email|URL|UUID))$/,
  / field must (have (at least|less than or equal to) \S+ items$|be (later|at earlier) than )/,
  / must (match the following|be one of the following values): /,
  / (field has unspecified keys|object contains unknown properties): /
)

const FORMATS = new Map<unknown, string>([['email', 'email'], ['url', 'uri'], ['uuid', 'uuid']])

// `a.b[0]["c.d"]`
const PATH_STEP = /\["(.*?)"\](?=[.[]|$)|\[(\d+)\]|([^.[]+)/g

const hasReference = new WeakMap<RouteSchema, boolean>()

export const yupAdapter: Adapter<YupIssue> = {
  accepts: (issue) => issue.name === 'ValidationError' && Array.isArray(issue.inner),
  separate: (issues) => issues.flatMap(splitUnknownKeys),
  read (issue, { schema }) {
    const keys = Array.from((issue.path ?? '').matchAll(PATH_STEP), (step) => step[1] ?? step[2] ?? step[3]!)
    if (issue.key !== undefined) keys.push(issue.key)
    const appMessage = hasStockMessage(issue) ? undefined : issue.message
    return { ...reasonOf(issue), keys, appMessage, mayQuoteRequest: mayHaveReference(schema) }
  }
}

// "Password must be at least 8 characters" is the app's, unless the field or its label is "Password".
function hasStockMessage ({ message, path, params }: YupIssue): boolean {
  return message.startsWith(`${params?.label || path || 'this'} `) && STOCK_MESSAGE.test(message)
}

function splitUnknownKeys (issue: YupIssue): YupIssue[] {
  const { type, path, message, params = {} } = issue
  const list = params.unknown ?? params.properties
  if (typeof list !== 'string') return [issue]
  const listed = new Set(list.split(', '))
  const keys = Object.keys(Object(params.originalValue)).filter((key) => listed.has(key))
  return keys.length === 0 ? [issue] : keys.map((key) => ({ type, path, message, params, key }))
}

function reasonOf ({ type: test = 'invalid', params = {} }: YupIssue): Reason {
  if (FORMATS.has(test)) return { keyword: 'format', params: { format: FORMATS.get(test) } }
  switch (test) {
    case 'required':
    case 'optionality':
    case 'nullable':
      return { keyword: 'required' }
    case 'typeError':
      return { keyword: 'type', params: { type: params.type } }
    case 'integer':
      return { keyword: 'type', params: { type: 'integer' } }
    case 'min':
    case 'max': {
      const exclusive = params.more ?? params.less
      const limit = exclusive ?? params[test]
      return boundReason(
        test,
        jsonTypeOf(params.value),
        typeof limit === 'number' ? limit : undefined,
        exclusive !== undefined
      )
    }
    case 'matches':
      return { keyword: 'pattern', params: { pattern: read(params.regex, 'source') } }
    case 'oneOf': {
      // `resolved` has the submitted value in place of each reference, and `values` has its name.
      const resolved = params.resolved as unknown[]
      return resolved.join(', ') === params.values ? allowedValuesReason(resolved) : { keyword: 'enum' }
    }
    case 'noUnknown':
    case 'exact':
      return { keyword: 'additionalProperties' }
    default:
      return { keyword: test }
  }
}

/** With `min(ref('start'))`, an issue holds the submitted start as if it were a limit of the schema. */
function mayHaveReference (schema: RouteSchema | undefined): boolean {
  const describe = read(schema?.root, 'describe')
  if (schema === undefined || typeof describe !== 'function') return true
  if (!hasReference.has(schema)) {
    hasReference.set(schema, /"isSibling":|"type":"lazy"/.test(JSON.stringify(describe.call(schema.root))))
  }
  return hasReference.get(schema)!
}
