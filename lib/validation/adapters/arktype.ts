import { type Adapter, allowedValuesReason, boundReason, jsonTypeOf, keysOfPath, type Reason } from '../failure'
import { formatWording } from '../format-wording'
import { cutLongTexts } from '../long-texts'
import { joinLiterals, soleSuspect } from '../unions/choose-branch'
import { listForms } from '../wording'
import { formsAt } from './arktype-schema'

interface ArkIssue {
  code: string
  path: Iterable<PropertyKey>
  message: string
  expected: string
  data: unknown
  rule?: unknown
  exclusive?: boolean
  domain?: string
  unit?: unknown
  discriminantKind?: string
  cases?: unknown[]
  errors?: ArkIssue[]
}

const FORMATS = new Map([['an email address', 'email'], ['a URL string', 'url'], ['a UUID', 'uuid']])

/** ArkType 2 and 3. */
export const arkTypeAdapter: Adapter<ArkIssue> = {
  accepts: (issue) => typeof issue.code === 'string' && typeof issue.propString === 'string',
  // ArkType 2 joins the issues of one value.
  toFailureItems: (issues) => issues.flatMap((issue) => issue.code === 'intersection' ? issue.errors! : issue),
  read (reported, { schema }) {
    const issue = blameInUnion(reported)
    const keys = keysOfPath(issue.path)
    const reason = reasonOf(issue)
    // ArkType sorts the branches by type first, and then reports only those that have the value's type.
    const namesValues = reason.keyword === 'const' || reason.params?.allowedValues !== undefined
    const forms = namesValues ? formsAt(schema?.root, keys) : undefined
    const whole = forms === undefined ? reason : { keyword: 'anyOf', params: forms }
    return { ...whole, keys, appMessage: hasStockMessage(issue) ? undefined : issue.message }
  }
}

function hasStockMessage ({ code, message, expected }: ArkIssue): boolean {
  return message.includes(code === 'union' ? expected : `must be ${expected}`)
}

function blameInUnion (issue: ArkIssue): ArkIssue {
  if (issue.code !== 'union' || !hasStockMessage(issue)) return issue
  const depth = [...issue.path].length
  const suspect = soleSuspect(issue.errors!, ({ code, path }) => {
    if (code === 'required' && [...path].length === depth + 1) return 'missing key'
    return /^(unit|union|discriminant)$/.test(code) ? 'literal' : 'other'
  })
  return cutLongTexts(suspect ?? issue)
}

function reasonOf (issue: ArkIssue): Reason {
  const { code, rule, expected } = issue
  if (expected === 'removed') return { keyword: 'additionalProperties' }
  switch (code) {
    case 'required':
      return { keyword: 'required' }
    case 'domain':
    case 'proto':
      return { keyword: 'type', params: { type: issue.domain ?? expected.replace(/^an? /, '') } }
    case 'min':
    case 'max':
      return boundReason(code, 'number', rule, issue.exclusive)
    case 'minLength':
    case 'maxLength':
      return boundReason(code === 'minLength' ? 'min' : 'max', jsonTypeOf(issue.data), rule)
    case 'divisor':
      if (rule === 1) return { keyword: 'type', params: { type: 'integer' } }
      return { keyword: 'multipleOf', params: { multipleOf: rule } }
    case 'unit':
      return allowedValuesReason([issue.unit])
    case 'union': {
      // Here `expected` quotes the value, once for each branch.
      const lists = issue.errors!.map((inner) =>
        inner.code === 'unit' && inner.data === issue.data ? [inner.unit] : undefined
      )
      return { keyword: 'anyOf', params: { allowedValues: joinLiterals(lists) } }
    }
    case 'discriminant':
      if (issue.discriminantKind === 'unit') return { keyword: 'anyOf', params: { allowedValues: issue.cases } }
      return { keyword: 'anyOf', message: listForms({ type: expected.replace(/\ban? /g, '').split(', ') }) }
    default:
      return {
        keyword: code === 'predicate' ? 'custom' : code,
        params: { pattern: code === 'pattern' ? rule : undefined },
        message: expected.includes('anonymous predicate') ? undefined : requirementOf(expected)
      }
  }
}

function requirementOf (expected: string): string {
  return formatWording(FORMATS.get(expected) ?? '') ?? `must be ${expected}`
}
