import { read } from '../util/safe-read'
import { type Dialect, type Failure, type Input, type Issue, issuePerKey } from './failure'
import { allOrNone } from './literals'
import { allowedWording, wordingOf } from './wording'
import { locate } from './zod-path'

const kZodIssue = Symbol.for('ZodFastifySchemaValidationError')

// Zod's own messages, as against the app's.
const STOCK = new RegExp(`^(${[
  'Invalid (input|email address|UUID)$',
  'Invalid (input|option|string|number): ',
  'Invalid (discriminator value|key in)',
  'Too (small|big): ',
  'Unrecognized keys?: '
].join('|')})`)

const TYPE_NAMES: Record<string, string> = { int: 'integer', record: 'object', tuple: 'array' }

interface Reading {
  keyword: string
  bound?: unknown
  allowed?: unknown
}

/** Zod 4, as fastify-type-provider-zod runs it. */
export const zodDialect: Dialect = {
  separate: (issues) =>
    issues.flatMap((issue) => issuePerKey(issue, issue.keyword === 'unrecognized_keys' && issue.params.keys)),
  describe
}

export function isZodIssue (issue: unknown): boolean {
  return read(issue, kZodIssue) === true
}

function describe (issue: Issue, { data }: Input): Failure {
  const { instancePath, message = 'is not valid', params } = issue
  // `/` is both the root and its key "".
  const isRoot = instancePath === '/' && (read(data, '') === undefined || params.key !== undefined)
  const { keys, isPresent } = locate(isRoot ? '' : instancePath, data)
  if (typeof params.key === 'string') keys.push(params.key)

  const { keyword, bound, allowed }: Reading =
    isPresent || issue.keyword === 'custom' ? readIssue(issue) : { keyword: 'required' }
  const wording = STOCK.test(message) ? allowedWording(allowed) ?? wordingOf(keyword, bound) : undefined
  return { keys, keyword, detail: wording ?? message }
}

function readIssue ({ keyword = 'invalid', params }: Issue): Reading {
  switch (keyword) {
    case 'invalid_type':
      return { keyword: 'type', bound: TYPE_NAMES[String(params.expected)] ?? params.expected }
    case 'too_small':
      return { keyword: limitKeyword('min', params), bound: params.minimum }
    case 'too_big':
      return { keyword: limitKeyword('max', params), bound: params.maximum }
    case 'not_multiple_of':
      return { keyword: 'multipleOf', bound: params.divisor }
    case 'invalid_format':
      return params.format === 'regex'
        ? { keyword: 'pattern', bound: String(params.pattern).replace(/^\/|\/\w*$/g, '') }
        : { keyword: 'format', bound: params.format }
    case 'invalid_value':
      return { keyword: read(params.values, 'length') === 1 ? 'const' : 'enum', allowed: params.values }
    case 'invalid_union':
      return {
        keyword: 'anyOf',
        allowed: params.options ?? allOrNone((params.errors as unknown[][]).map(allowedByBranch))
      }
    case 'unrecognized_keys':
      return { keyword: 'additionalProperties' }
    case 'invalid_key':
      return { keyword: 'propertyNames' }
    default:
      return { keyword }
  }
}

function limitKeyword (side: 'min' | 'max', { origin, inclusive }: Issue['params']): string {
  if (origin === 'string') return `${side}Length`
  if (origin === 'array') return `${side}Items`
  if (inclusive !== false) return `${side}imum`
  return side === 'min' ? 'exclusiveMinimum' : 'exclusiveMaximum'
}

function allowedByBranch ([first]: unknown[]): unknown {
  if (read(read(first, 'path'), 'length') !== 0) return undefined
  return read(first, 'expected') === 'null' ? [null] : read(first, 'values')
}
