import type { Schema } from '../../json-schema/schema'
import { UNION_KEYWORDS, type UnionKeyword } from '../../json-schema/walk'
import { once } from '../../util/cache'
import { isRecord } from '../../util/record'
import { type AjvIssue, isUnion } from '../adapters/ajv-issue'
import type { Input } from '../failure'
import { belongsTo } from './belongs-to'
import { changesOf, filledKeysOf, mayBeScalarOrList, mayHaveRemoved } from './changed-values'
import { MAX_KEYS } from './choose-branch'
import { unwrap } from './conversions'
import { formsOfBranches, typesOf } from './forms'
import type { IssueNode } from './issue-tree'
import { branchesOf, expandWithPaths, followEveryBranch, isAt, type Place, type SchemaWithPath } from './placed-schema'
import { addRivals } from './rivals'
import { type Explained, explainUnion } from './schema-union'

/** A union that has failed on the value. */
export interface FailedUnion extends Explained {
  located: SchemaWithPath
  /** `undefined` if the list of issues was truncated before the union's own issue. */
  issue: AjvIssue | undefined
  branches: SchemaWithPath[]
}

/** The schemas that apply to the value, with each failed union replaced by the branch that the client meant. */
export function followUnions (
  place: Place,
  input: Input,
  isCutShort: boolean
): { applying: SchemaWithPath[], unions: FailedUnion[] } {
  const unions: FailedUnion[] = []
  const applying = expandWithPaths(place.schemas, input.schema, (located) => UNION_KEYWORDS.flatMap((keyword) => {
    const branches = branchesOf(located, keyword)
    if (branches.length === 0) return []
    const issue = place.node.issues.findLast((issue) => issue.keyword === keyword && isAt(issue, located))
    if (issue === undefined && !isCutShort) return []

    const union = { located, issue, branches }
    // The unions that were found so far enclose this one, or apply to the same value.
    const rivals = addRivals(place.rivals, [...unions], input.schema)
    const explained = explain(keyword, union, { ...place, rivals }, input)
    unions.push({ ...union, ...explained })
    return explained.index === undefined ? [] : branches[explained.index]!
  }))
  return { applying, unions }
}

function explain (keyword: UnionKeyword, union: FailedUnion, place: Place, input: Input): Explained {
  const { issue, branches } = union
  const { node, value, rivals } = place
  const route = input.schema!
  const type = refusingTypeBeside(union, place, input)
  if (type !== undefined) return { failure: { keyword: 'type', params: { type }, isCertain: true } }
  const passingSchemas = issue?.params.passingSchemas
  if (passingSchemas) return { failure: { keyword, params: { passingSchemas }, isCertain: true } }

  const schemas = (union.located.schema as Schema)[keyword]!
  const ofBranches = once(() => branches.flatMap((branch) => followEveryBranch([branch], route)))
  const allTried = once(() => [...rivals.earlier(), ...ofBranches(), ...rivals.later()])
  const submitted = {
    value,
    formerKeys: [...node.children.keys()].slice(0, MAX_KEYS),
    filledKeys: filledKeysOf(place, ofBranches, input),
    mayHaveLost: (key: string) => mayHaveRemoved(allTried(), key, value, node.issues, input),
    isConverted: changesOf(input).convertsScalars,
    // Ajv converts the value to the type of each branch that it tries, so the type that it has now proves little.
    passedType: (index: number) => issue !== undefined && !hasFailedType(branches[index]!, node, input)
  }
  if (!mayBeScalarOrList(value, formsOfBranches(schemas, route), input)) {
    return explainUnion(keyword, schemas, submitted, route)
  }
  if (!failsAsItsItemDoes(node)) return { failure: { keyword, isCertain: false } }
  return explainUnion(keyword, schemas, { ...submitted, value: unwrap(value), ignoresLists: true }, route)
}

/**
 * The `type` in the union's own schema, if the value does not have that type.
 * Then the results of the branches are meaningless. For example, `required` passes for any string.
 * Ajv may stop at the union before it checks `type: 'object'`.
 */
function refusingTypeBeside ({ located }: FailedUnion, { node, value, schemas }: Place, input: Input): unknown {
  const refusal = node.issues.find((issue) => issue.keyword === 'type' && belongsTo(issue, located))
  // A value that a later branch has removed may have been an object.
  if (refusal !== undefined || isRecord(value) || value === undefined) return refusal?.params.type
  const beside = expandWithPaths([...schemas, located], input.schema, () => [])
  return beside.some(({ schema }) => String(typesOf([schema])) === 'object') ? 'object' : undefined
}

/** Whether the branches for a scalar report the same issues as the branch for a list reports for its only item. */
function failsAsItsItemDoes (node: IssueNode): boolean {
  const complaintsAt = ({ issues }: IssueNode): string => {
    const own = issues.filter((issue) => !isUnion(issue) && !/^(object|array|null)$/.test(String(issue.params.type)))
    return [...new Set(own.map(({ keyword, params }) => JSON.stringify([keyword, params])))].sort().join()
  }
  const item = node.children.get('0')
  return item !== undefined && complaintsAt(node) === complaintsAt(item)
}

function hasFailedType (branch: SchemaWithPath, { issues }: IssueNode, input: Input): boolean {
  const parts = followEveryBranch([branch], input.schema)
  const refusals = issues.filter(({ keyword }) => keyword === 'type' || keyword === 'false schema')
  return refusals.some((issue) => parts.some((part) => belongsTo(issue, part)))
}
