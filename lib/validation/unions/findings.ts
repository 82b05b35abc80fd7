import { read } from '../../util/safe-read'
import { type AjvIssue, isContains } from '../adapters/ajv-issue'
import type { Input } from '../failure'
import { belongsTo } from './belongs-to'
import { mayHaveRemoved } from './changed-values'
import { joinLiterals } from './choose-branch'
import type { FailedUnion } from './follow-unions'
import { formsOf, literalMembersOf } from './forms'
import type { IssueNode } from './issue-tree'
import { isPathAmbiguous, type Place, type SchemaWithPath } from './placed-schema'
import type { UnionFailure } from './schema-union'

/**
 * A finding is an issue that is kept, together with the issue that is `shown` for it.
 * It is in doubt if another branch may have caused it.
 */
export interface Finding {
  issue: AjvIssue
  shown: AjvIssue
  isInDoubt: boolean
}

/** Empty if the issue comes from another branch, or may not be true of what the client sent. */
export function findingOfIssue (issue: AjvIssue, place: Place, input: Input): Finding[] {
  const { node, value, schemas, rivals: { earlier, later } } = place
  const shown = issue.keyword === 'discriminator' ? withTagValues(issue, schemas, input) : issue
  const found = (isInDoubt: boolean): Finding[] => [{ issue, shown, isInDoubt }]
  if (!place.isInsideUnion) return found(false)
  // If the schema is unknown, only the issue of `contains` is reliable.
  if (schemas.length === 0) return isContains(issue) ? found(false) : []
  const owner = schemas.find((located) => belongsTo(issue, located))
  if (owner === undefined) return []

  const isAmbiguous = isPathAmbiguous(issue, owner)
  if (issue.keyword === 'required') {
    const key = String(issue.params.missingProperty)
    if (mayHaveRemoved(earlier(), key, value, node.issues, input)) return []
    const isInDoubt = isAmbiguous && mayHaveRemoved(later(), key, value, node.issues, input)
    // An issue inside the member shows that it was there before it was removed.
    return isInDoubt && node.children.has(key) ? [] : found(isInDoubt)
  }
  if (issue.keyword === 'type') {
    // Ajv takes the item out of a list of one for a scalar branch, and does not put it back for the next branch.
    return issue.params.type === 'array' && Array.isArray(value) ? [] : found(false)
  }
  // A later branch may have converted a value that this branch accepts unchanged, such as `null`.
  const hasSeveralTypes = Array.isArray(read(owner.schema, 'type')) || read(owner.schema, 'nullable') === true
  return found(isAmbiguous && hasSeveralTypes)
}

export function findingOfUnion ({ issue, located, failure }: FailedUnion, place: Place, input: Input): Finding[] {
  if (issue === undefined) return []
  const { rivals: { earlier }, value, node } = place
  const missingTag = failure?.keyword === 'required' ? failure.key : undefined
  const tagMayHaveBeenRemoved = missingTag !== undefined &&
    mayHaveRemoved(earlier(), missingTag, value, node.issues, input)
  const whole: UnionFailure = { keyword: issue.keyword!, isCertain: false }
  const { keyword, key, params, message: ownMessage, isCertain } =
    failure === undefined || tagMayHaveBeenRemoved ? whole : failure
  // The union's message is kept because it may have been translated, but it cannot describe a wrong tag or type.
  const message = key === undefined && keyword === issue.keyword ? ownMessage ?? issue.message : undefined
  const shown = { instancePath: issue.instancePath, keyword, message, params: { ...params, key } }
  return [{ issue, shown, isInDoubt: !isCertain && isPathAmbiguous(issue, located) }]
}

/** Without the schema, the issues of the branches still show a union of literals, or of types. */
export function findingWithoutSchema (union: AjvIssue, { issues, children }: IssueNode): Finding {
  const others = children.size === 0 ? issues.filter((issue) => issue !== union) : []
  const allowedValues = joinLiterals(others.map(({ keyword, params }) => {
    if (keyword === 'const') return [params.allowedValue]
    return params.type === 'null' ? [null] : params.allowedValues as unknown[] | undefined
  }))
  const type = joinLiterals(others.map(({ keyword, params }) => keyword === 'type' ? [params.type].flat() : undefined))
  const params = { ...union.params, ...allowedValues === undefined ? { type } : { allowedValues } }
  return { issue: union, shown: { ...union, params }, isInDoubt: false }
}

function withTagValues (issue: AjvIssue, schemas: SchemaWithPath[], { schema: route }: Input): AjvIssue {
  const union = schemas.find(({ schema }) => read(schema, 'discriminator') !== undefined)?.schema
  const forms = union === undefined ? [] : formsOf(union, route!)
  const lists = forms.map((form) => literalMembersOf(form, route!).get(String(issue.params.tag)))
  return { ...issue, params: { ...issue.params, allowedValues: joinLiterals(lists) } }
}
