import { type Adapter, allowedValuesReason, boundReason, jsonTypeOf, keysOfPath, type Reason } from '../failure'
import { joinLiterals } from '../unions/choose-branch'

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

/** ArkType 2 and 3. */
export const arkTypeAdapter: Adapter<ArkIssue> = {
  accepts: (issue) => typeof issue.code === 'string' && typeof issue.propString === 'string',
  // ArkType 2 joins the issues of one value.
  separate: (issues) => issues.flatMap((issue) => issue.code === 'intersection' ? issue.errors! : issue),
  read (issue) {
    const { code, message, expected } = issue
    const isStock = message.includes(code === 'union' ? expected : `must be ${expected}`)
    return { ...reasonOf(issue), keys: keysOfPath(issue.path), appMessage: isStock ? undefined : message }
  }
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
      return {
        keyword: 'anyOf',
        params: { allowedValues: issue.discriminantKind === 'unit' ? issue.cases : undefined }
      }
    default:
      return {
        keyword: code === 'predicate' ? 'custom' : code,
        params: { pattern: code === 'pattern' ? rule : undefined },
        message: expected.includes('anonymous predicate') ? undefined : `must be ${expected}`
      }
  }
}
