import { keysOf } from '../../util/json-pointer'
import { anyPattern } from '../../util/text'
import type { Adapter, Failure, Input } from '../failure'
import { isSubmitted } from '../submitted-values'
import { filterBranchIssues } from '../unions/filter-issues'
import { hasWording } from '../wording'
import { type AjvIssue, originalsOf } from './ajv-issue'

// Ajv's default messages are reworded. Any other message, such as a translation, is kept.
const STOCK_MESSAGE = anyPattern(
  /^must have (required )?propert/,
  /^must NOT (have (additional|unevaluated|duplicate) |be valid$)/,
  /^must be (equal to |\w+,\w|either )/,
  /^must match ((a|exactly one) schema in |"(then|else)" schema)/,
  /^(property name must be valid|boolean schema is false)/
)

// These contain a parameter, so they are reworded only if the issue has its parameters.
const STOCK_MESSAGE_WITH_PARAM = anyPattern(
  /^must be (string|number|integer|boolean|null|array|object|([<>]=?|multiple of) \S+)$/,
  /^must (NOT have (more|fewer) than \d+ \w+$|match (pattern|format) "|contain at least \d+ (valid|and no more) )/
)

const NEEDS_SCHEMA: ReadonlySet<unknown> = new Set(['anyOf', 'oneOf', 'contains', 'discriminator'])

/** Ajv and ajv-errors. */
export const ajvAdapter: Adapter<Partial<AjvIssue>, AjvIssue> = {
  accepts: (issue) => issue.keyword !== undefined && issue.schemaPath !== undefined,
  toFailureItems,
  read: readAjvIssue
}

/** A validator of the app's that answers in Ajv's shape. */
export const ajvLikeAdapter: typeof ajvAdapter = {
  ...ajvAdapter,
  accepts: (issue) => issue.keyword !== undefined,
  keepsRepeats: true
}

function toFailureItems (reported: Array<Partial<AjvIssue>>, input: Input, isCutShort: boolean): AjvIssue[] {
  // `if` only repeats that `then` failed, and the issue of `propertyNames` follows those of the name.
  const issues = reported.filter((issue) => issue.keyword !== 'if' && !('propertyName' in issue)).map(complete)
  const lacksUnions = isCutShort && issues.some(({ schemaPath }) => /\/(anyOf|oneOf)\//.test(String(schemaPath)))
  const needsSchema = lacksUnions || issues.some(({ keyword }) => NEEDS_SCHEMA.has(keyword))
  return needsSchema ? filterBranchIssues(issues, input, lacksUnions) : issues
}

function complete (issue: Partial<AjvIssue>): AjvIssue {
  if (issue.instancePath !== undefined && issue.params !== undefined) return issue as AjvIssue
  return { ...issue, instancePath: issue.instancePath ?? '', params: issue.params ?? {} }
}

export function readAjvIssue (issue: AjvIssue, input: Input): Failure {
  const { keyword = 'invalid', message, params } = issue
  const keys = keysOf(issue.instancePath)

  const originals = originalsOf(issue)
  if (originals.length > 0) {
    const last = readAjvIssue(originals.at(-1)!, input)
    return { ...last, keys: originals.length === 1 ? last.keys : keys, appMessage: message }
  }
  if (keyword === 'discriminator') {
    keys.push(String(params.tag))
    return params.tagValue === undefined ? { keys, keyword: 'required' } : { keys, keyword, params }
  }

  const hasDataReference = input.schema?.hasDataReference(keyword)
  // With `$data`, the name of a required key can be a value from the request.
  const mayBeValue = hasDataReference && keyword === 'required' && !input.schema!.requires(params.missingProperty)
  if (mayBeValue && isSubmitted(params.missingProperty, input)) {
    return { keys, keyword, message: 'lacks a required property' }
  }
  // Ajv reports some issues at the parent, and names the key in one of these parameters.
  const key = params.key ?? params.missingProperty ?? params.additionalProperty ?? params.unevaluatedProperty ??
    params.propertyName
  if (typeof key === 'string') keys.push(key)

  const isStock = STOCK_MESSAGE.test(`${message}`) ||
    (STOCK_MESSAGE_WITH_PARAM.test(`${message}`) && Object.keys(params).length > 0)
  const kept = isStock && hasWording(keyword) ? undefined : message
  return { keys, keyword, params, message: kept, mayQuoteRequest: hasDataReference ?? true }
}
