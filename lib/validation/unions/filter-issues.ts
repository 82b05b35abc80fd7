import { valueAt } from '../../util/json-pointer'
import { type AjvIssue, isContains, isUnion } from '../adapters/ajv-issue'
import type { Input } from '../failure'
import { spend } from './budget'
import { mayHaveBeenNull } from './changed-values'
import { type Finding, findingOfIssue, findingOfUnion, findingWithoutSchema, type Place } from './findings'
import { type FailedUnion, followEveryBranch, followUnions } from './follow-unions'
import { buildIssueTree, splitOffLateUnions } from './issue-tree'
import { placeChildren, type Placed, placeRoot } from './placed-schema'

/**
 * Ajv lists the issues of every branch of a failed union, and of every item that `contains` has tried.
 * This keeps those of the branch that the client meant, and those of keywords beside the union.
 *
 * @param isCutShort The issue of a union follows those of its branches, so the list may lack it.
 */
export function filterBranchIssues (reported: AjvIssue[], input: Input, isCutShort: boolean): AjvIssue[] {
  const [issues, late] = isCutShort ? [reported, []] : splitOffLateUnions(reported)
  const schemas = input.schema === undefined ? [] : [placeRoot(input.schema.root)]
  const none = (): Placed[] => []
  const root = { node: buildIssueTree(issues), value: input.data, schemas, earlier: none, later: none }
  const findings = visit({ ...root, isInsideUnion: isCutShort }, input, isCutShort)
  if (findings.length === 0) return [{ instancePath: issues[0]!.instancePath, keyword: 'anyOf', params: {} }]

  const shownByIssue = new Map(findings.map(({ issue, shown }) => [issue, shown]))
  return issues.flatMap((issue) => shownByIssue.get(issue) ?? []).concat(late)
}

function visit (outer: Place, input: Input, isCutShort: boolean): Finding[] {
  const { node, value, isInsideUnion } = outer
  const route = input.schema
  if (mayHaveBeenNull(value, outer.schemas, () => followEveryBranch(outer.earlier(), route), input)) return []
  const schemas = spend(input, node.issues.length) ? outer.schemas : []
  if (schemas.length === 0 && isInsideUnion) return []
  const { applying, unions } = followUnions(schemas, node, value, route, isCutShort)
  const rivals = (above: () => Placed[], pick: (union: FailedUnion) => Placed[]): () => Placed[] =>
    once(() => followEveryBranch([...above(), ...unions.flatMap(pick)], route))
  const earlier = rivals(outer.earlier, ({ branches, index }) => branches.slice(0, index))
  const later = rivals(outer.later, ({ branches, index = Infinity }) => branches.slice(index + 1))
  const place = { ...outer, schemas: applying, earlier, later }

  const outermost = node.issues.findLast(isUnion)
  const isFiltered = isInsideUnion || outermost !== undefined || node.issues.some(isContains)
  const findings = node.issues.flatMap((issue) => isUnion(issue) ? [] : findingOfIssue(issue, isFiltered, place, input))
  for (const [key, child] of node.children) {
    const below = visit({
      node: child,
      value: valueAt(value, [key]),
      schemas: placeChildren(applying, value, key),
      earlier: () => placeChildren(earlier(), value, key),
      later: () => placeChildren(later(), value, key),
      isInsideUnion: isFiltered
    }, input, isCutShort)
    for (const finding of below) findings.push(finding)
  }
  // The innermost first, since a union that has nothing else to show names itself.
  for (const union of unions.toReversed()) {
    if (union.index === undefined || findings.length === 0) findings.push(...findingOfUnion(union, place, input))
  }

  if (isInsideUnion || outermost === undefined) return findings
  if (findings.length === 0) return [findingWithoutSchema(outermost, node)]
  // The branch has failed somewhere, so a doubtful issue is needed only if there is no other.
  const sure = findings.filter(({ isInDoubt }) => !isInDoubt)
  return sure.length > 0 ? sure : findings.slice(0, 1)
}

function once<Result> (make: () => Result): () => Result {
  let result: Result | undefined
  return () => (result ??= make())
}
