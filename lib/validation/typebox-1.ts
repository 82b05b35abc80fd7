import { ajvDialect, isUnion } from './ajv'
import { type Dialect, type Issue, issuePerKey } from './failure'
import { wordingOf } from './wording'

const KEY_LISTS: Record<string, string> = {
  required: 'requiredProperties',
  additionalProperties: 'additionalProperties',
  unevaluatedProperties: 'unevaluatedProperties',
  propertyNames: 'propertyNames'
}

const IN_UNION = /\/(anyOf|oneOf)\/\d+(?=\/|$)/
const STEP_INTO_VALUE =
  /\/(?:(?:properties|patternProperties|prefixItems)\/[^/]*|items(?:\/\d+)?|additionalProperties)(?=\/|$)/g

/** TypeBox 1.x, as @fastify/type-provider-typebox 6 runs it. Its issues are close to Ajv's. */
export const typeBox1Dialect: Dialect = {
  separate,
  describe: (issue, input) => ajvDialect.describe({ ...issue, message: messageOf(issue) }, input)
}

/** Ajv's schema path ends in the keyword, and TypeBox's at the schema that holds it. */
export function isTypeBox1Issue ({ keyword, schemaPath }: Issue): boolean {
  return schemaPath?.startsWith('#') === true && !schemaPath.endsWith(String(keyword))
}

function separate (issues: Issue[]): Issue[] {
  const separated: Issue[] = []
  for (const [index, original] of issues.entries()) {
    const issue = liftToUnion(original)
    const previous = separated.at(-1)
    if (isUnion(issue) && previous?.keyword === issue.keyword && previous?.instancePath === issue.instancePath) continue

    const keyList = KEY_LISTS[issue.keyword!]
    // The keys that a list names have mostly had an issue each, just before it.
    if (keyList !== undefined && issues[index - 1]?.schemaPath?.startsWith(`${issue.schemaPath}/${issue.keyword}`)) {
      continue
    }
    for (const part of issuePerKey(issue, keyList && issue.params[keyList])) separated.push(part)
  }
  return separated
}

// TypeBox stops after a few issues, so the issue of a union may never follow those of its branches.
function liftToUnion (issue: Issue): Issue {
  const { schemaPath = '', instancePath } = issue
  const union = IN_UNION.exec(schemaPath)
  if (union === null) {
    const keyword = /\/(propertyNames|(?:additional|unevaluated)Properties)$/.exec(schemaPath)?.[1]
    return keyword === 'propertyNames' || (keyword !== undefined && issue.keyword === 'boolean')
      ? { ...issue, keyword }
      : issue
  }

  const steps = instancePath.split('/')
  const depth = schemaPath.slice(union.index).match(STEP_INTO_VALUE)?.length ?? 0
  const keyword = union[1]!
  return {
    instancePath: steps.slice(0, steps.length - depth).join('/'),
    keyword,
    message: `must match a schema in ${keyword}`,
    params: {}
  }
}

function messageOf ({ keyword = '', message }: Issue): string | undefined {
  return Object.hasOwn(KEY_LISTS, keyword) ? wordingOf(keyword) : message?.replace(/^must not /, 'must NOT ')
}
