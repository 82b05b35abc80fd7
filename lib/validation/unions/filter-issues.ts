import { valueAt } from '../../util/json-pointer'
import { type AjvIssue, isContains, isUnion } from '../adapters/ajv-issue'
import type { Input } from '../failure'
import { MAX_DEPTH, spend } from './budget'
import { mayHaveBeenNull, mayHaveUnpackedList } from './changed-values'
import { type Finding, findingOfIssue, findingOfUnion, findingWithoutSchema } from './findings'
import { type FailedUnion, followUnions } from './follow-unions'
import { buildIssueTree, splitOffLateUnions } from './issue-tree'
import { type Place, childrenWithPaths, rootWithPath } from './placed-schema'
import { addRivals, NO_RIVALS, rivalsAt } from './rivals'

// docs/architecture.md takes one example through these steps.

/** The data that is the same for every issue in the list. */
interface Search {
  input: Input
  isCutShort: boolean
}

/**
 * Ajv lists the issues of every branch of a failed union, and of every item that `contains` has tried.
 * This function keeps the issues of the branch that the client meant, and those of keywords outside the union.
 *
 * @param isCutShort The list was truncated. A union's issue follows those of its branches, so it may be missing.
 */
export function filterBranchIssues (reported: AjvIssue[], input: Input, isCutShort: boolean): AjvIssue[] {
  const [issues, late] = isCutShort ? [reported, []] : splitOffLateUnions(reported)
  const root: Place = {
    node: buildIssueTree(issues),
    value: input.data,
    schemas: input.schema === undefined ? [] : [rootWithPath(input.schema.root)],
    rivals: NO_RIVALS,
    // In a truncated list, any issue may come from a union whose own issue is missing.
    // So all issues are treated as inside a union.
    isInsideUnion: isCutShort
  }
  const findings = findingsAt(root, { input, isCutShort })
  if (findings.length === 0) return [{ instancePath: issues[0]!.instancePath, keyword: 'anyOf', params: {} }]

  const shownByIssue = new Map(findings.map(({ issue, shown }) => [issue, shown]))
  return issues.flatMap((issue) => shownByIssue.get(issue) ?? []).concat(late)
}

/** The issues to keep, at one place in the value and below it. */
function findingsAt (reached: Place, search: Search): Finding[] {
  const { input } = search
  if (mayHaveBeenNull(reached, input)) return []
  // When the budget is used up, the search continues as if the schema were unknown.
  const isWithinBudget = reached.node.depth < MAX_DEPTH && spend(input, reached.node.issues.length)
  const known = isWithinBudget ? reached : { ...reached, schemas: [] }
  if (known.schemas.length === 0 && known.isInsideUnion) return []

  const { place, unions } = enterMeantBranches(known, search)
  const { earlier } = addRivals(NO_RIVALS, unions, input.schema)
  const below = mayHaveUnpackedList(place.value, earlier, input) ? [] : findingsBelow(place, search)
  const ofBranches = findingsOfKeywords(place, input).concat(below)
  const findings = addFindingsOfUnions(ofBranches, unions, place, input)

  const outermostUnion = reached.isInsideUnion ? undefined : place.node.issues.findLast(isUnion)
  if (outermostUnion === undefined) return findings
  return findings.length === 0 ? [findingWithoutSchema(outermostUnion, place.node)] : dropDoubtful(findings)
}

/** The same place, with each failed union replaced by the branch that the client meant. */
function enterMeantBranches (place: Place, { input, isCutShort }: Search): { place: Place, unions: FailedUnion[] } {
  const { node, value, rivals } = place
  const { applying, unions } = followUnions(place, input, isCutShort)
  const isInsideUnion = place.isInsideUnion || node.issues.some((issue) => isUnion(issue) || isContains(issue))
  return {
    place: { node, value, schemas: applying, rivals: addRivals(rivals, unions, input.schema), isInsideUnion },
    unions
  }
}

function findingsOfKeywords (place: Place, input: Input): Finding[] {
  return place.node.issues.flatMap((issue) => isUnion(issue) ? [] : findingOfIssue(issue, place, input))
}

function findingsBelow ({ node, value, schemas, rivals, isInsideUnion }: Place, search: Search): Finding[] {
  const findings: Finding[] = []
  // This is a loop, because a callback would double the depth of the call stack for a deeply nested body.
  for (const [key, child] of node.children) {
    const below = {
      node: child,
      value: valueAt(value, [key]),
      schemas: childrenWithPaths(schemas, value, key),
      rivals: rivalsAt(rivals, value, key, search.input.schema),
      isInsideUnion
    }
    for (const finding of findingsAt(below, search)) findings.push(finding)
  }
  return findings
}

/** The union's own issue is reported if no branch was chosen, or if the chosen branch has no findings. */
function addFindingsOfUnions (findings: Finding[], unions: FailedUnion[], place: Place, input: Input): Finding[] {
  // The innermost union comes first, so that its finding also explains the enclosing unions.
  return unions.reduceRight((all, union) => {
    const isExplained = union.index !== undefined && all.length > 0
    return isExplained ? all : all.concat(findingOfUnion(union, place, input))
  }, findings)
}

/** A doubtful finding is kept only if there is no certain one, because the branch must have failed somewhere. */
function dropDoubtful (findings: Finding[]): Finding[] {
  const sure = findings.filter(({ isInDoubt }) => !isInDoubt)
  return sure.length > 0 ? sure : findings.slice(0, 1)
}
