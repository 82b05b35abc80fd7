import { keysOf, valueAt } from '../../util/json-pointer'
import { read } from '../../util/safe-read'
import type { Adapter, Input } from '../failure'
import { recheckUnion } from '../unions/recheck'
import { readAjvIssue } from './ajv'
import { type AjvIssue, isUnion } from './ajv-issue'

// The parameter in which TypeBox lists the keys of an issue that it reports at their parent.
const KEY_LISTS = new Map([
  ['required', 'requiredProperties'],
  ['additionalProperties', 'additionalProperties'],
  ['unevaluatedProperties', 'unevaluatedProperties'],
  ['propertyNames', 'propertyNames']
])

const STEP_WITH_KEY = '(properties|patternProperties|dependencies|dependentSchemas|(all|any|one)Of|prefixItems)/[^/]*'
const STEP_WITHOUT_KEY = 'items(/\\d+)?|(additional|unevaluated)(Items|Properties)|propertyNames|if|then|else'
const PATH_OF_SCHEMA = new RegExp(`^#(/(${STEP_WITH_KEY}|${STEP_WITHOUT_KEY}))*$`)

const IN_UNION = /\/(anyOf|oneOf)\/\d+(?=\/|$)/
const STEP_INTO_VALUE =
  /\/(?:(?:properties|patternProperties|prefixItems)\/[^/]*|items(?:\/\d+)?|additionalProperties)(?=\/|$)/g
const SCHEMA_OF_A_KEY = /\/(propertyNames|(?:additional|unevaluated)Properties)$/

/** TypeBox 1.x, and `@fastify/type-provider-typebox` 6. Its issues are close to Ajv's. */
export const typeBox1Adapter: Adapter<AjvIssue> = {
  accepts: isTypeBoxIssue,
  toFailureItems: (issues, input) => withoutUnionsOfWrongType(convert(issues))
    .flatMap((issue) => issue.keyword === 'anyOf' ? recheckUnion(issue, input, convert) : issue)
    .flatMap((issue) => splitDependencies(issue, input)),
  read: (issue, input) => ({ ...readAjvIssue(issue, input), mayQuoteRequest: false })
}

/**
 * Ajv's `schemaPath` ends with the keyword. TypeBox's ends at the schema that contains the keyword.
 * A custom keyword of Ajv may report itself under another name, so the path must also lead to a schema.
 */
function isTypeBoxIssue ({ keyword, schemaPath, instancePath, params }: Record<PropertyKey, unknown>): boolean {
  if (typeof schemaPath !== 'string' || !schemaPath.startsWith('#')) return false
  if (schemaPath.endsWith(String(keyword)) || params === undefined) return false
  // Early versions of TypeBox do not escape a slash in a key. Then both paths end with the same step.
  return PATH_OF_SCHEMA.test(schemaPath) || String(instancePath).endsWith(schemaPath.slice(schemaPath.lastIndexOf('/')))
}

function convert (issues: AjvIssue[]): AjvIssue[] {
  const converted: AjvIssue[] = []
  for (const [index, original] of issues.entries()) {
    const issue = liftToUnion(original) ?? toAjvTerms(original)
    const previous = converted.at(-1)
    if (isUnion(issue) && previous?.keyword === issue.keyword && previous?.instancePath === issue.instancePath) {
      converted.pop()
    }

    const keys = issue.params[KEY_LISTS.get(issue.keyword!) ?? '']
    if (!Array.isArray(keys)) {
      converted.push(issue)
      continue
    }
    // Usually each key in the list has its own issue just before this one. Then the list adds nothing.
    if (issues[index - 1]?.schemaPath?.startsWith(`${issue.schemaPath}/${issue.keyword}`)) continue
    for (const key of keys) converted.push({ ...issue, params: { key } })
  }
  return converted
}

/**
 * If the value has the wrong `type`, the result of a union in the same schema is meaningless.
 * For example, `required` passes for any string.
 */
function withoutUnionsOfWrongType (issues: AjvIssue[]): AjvIssue[] {
  const paths = new Set(issues.filter(({ keyword }) => keyword === 'type').map(({ instancePath }) => instancePath))
  return issues.filter((issue) => !isUnion(issue) || !paths.has(issue.instancePath))
}

/**
 * The outermost union that contains the issue.
 * TypeBox stops after a few issues, so the union's own issue may be missing.
 */
function liftToUnion ({ schemaPath = '', instancePath }: AjvIssue): AjvIssue | undefined {
  const union = IN_UNION.exec(schemaPath)
  if (union === null) return undefined
  const steps = instancePath.split('/')
  const depth = schemaPath.slice(union.index).match(STEP_INTO_VALUE)?.length ?? 0
  return { instancePath: steps.slice(0, steps.length - depth).join('/'), keyword: union[1], params: {} }
}

function toAjvTerms (issue: AjvIssue): AjvIssue {
  const keyword = ajvKeywordOf(issue)
  const isReworded = KEY_LISTS.has(keyword) || keyword === 'false schema'
  const message = isReworded ? undefined : issue.message?.replace(/^must not /, 'must NOT ')
  // If no branch matches, TypeBox gives an empty list where Ajv gives `null`.
  const isEmpty = read(issue.params.passingSchemas, 'length') === 0
  return { ...issue, keyword, message, params: isEmpty ? {} : issue.params }
}

function ajvKeywordOf ({ keyword = 'invalid', schemaPath = '' }: AjvIssue): string {
  const parentKeyword = SCHEMA_OF_A_KEY.exec(schemaPath)?.[1]
  if (keyword === 'boolean') return parentKeyword ?? 'false schema'
  return parentKeyword === 'propertyNames' ? parentKeyword : keyword
}

/** TypeBox lists all the keys that one depends on, also those that are present. */
function splitDependencies (issue: AjvIssue, { data }: Input): AjvIssue[] {
  const { property, dependencies } = issue.params
  if (!Array.isArray(dependencies)) return [issue]
  const parent = valueAt(data, keysOf(issue.instancePath))
  return dependencies
    .filter((key) => valueAt(parent, [key]) === undefined)
    .map((missingProperty) => ({ ...issue, params: { property, missingProperty } }))
}
