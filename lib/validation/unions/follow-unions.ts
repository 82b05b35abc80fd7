import type { RouteSchema } from '../../json-schema/route-schema'
import type { Schema, Subschema } from '../../json-schema/schema'
import { type Step, UNION_KEYWORDS, type UnionKeyword } from '../../json-schema/walk'
import type { AjvIssue } from '../adapters/ajv-issue'
import { belongsTo } from './belongs-to'
import { MAX_KEYS } from './choose-branch'
import type { IssueNode } from './issue-tree'
import { expandPlaced, follow, isAt, type Placed } from './placed-schema'
import { explainUnion, type UnionFailure } from './schema-union'

/** A union that has failed on the value. */
export interface FailedUnion {
  placed: Placed
  /** Missing from a list that was cut short. */
  issue: AjvIssue | undefined
  branches: Placed[]
  /** The index of the branch that the client meant. */
  index?: number | undefined
  /** What to say if no branch was meant. */
  failure?: UnionFailure | undefined
}

/** The schemas that apply to the value, if each failed union stands for the branch that the client meant. */
export function followUnions (
  schemas: Placed[],
  node: IssueNode,
  value: unknown,
  route: RouteSchema | undefined,
  isCutShort: boolean
): { applying: Placed[], unions: FailedUnion[] } {
  const unions: FailedUnion[] = []

  function toFailedUnion (keyword: UnionKeyword, placed: Placed, schemas: Subschema[]): FailedUnion | undefined {
    const issue = node.issues.findLast((issue) => issue.keyword === keyword && isAt(issue, placed))
    if (issue === undefined && !isCutShort) return undefined
    const branches = follow(placed, stepsToBranches(keyword, schemas))
    const passingSchemas = issue?.params.passingSchemas
    if (passingSchemas) {
      return { placed, issue, branches, failure: { keyword, params: { passingSchemas }, isCertain: true } }
    }

    // Ajv converts the value to the type of each branch that it tries, so the type that it has now proves little.
    const passedType = (index: number): boolean => issue !== undefined && !hasFailedType(branches[index]!, node, route)
    const submitted = { value, formerKeys: [...node.children.keys()].slice(0, MAX_KEYS), passedType }
    return { placed, issue, branches, ...explainUnion(keyword, schemas, submitted, route!) }
  }

  const applying = expandPlaced(schemas, route, (placed, schema) => UNION_KEYWORDS.flatMap((keyword) => {
    const union = schema[keyword] && toFailedUnion(keyword, placed, schema[keyword])
    if (union === undefined) return []
    unions.push(union)
    return union.index === undefined ? [] : union.branches[union.index]!
  }))
  return { applying, unions }
}

/** The schemas, with all that they apply to the same value through any branch. */
export function followEveryBranch (schemas: Placed[], route: RouteSchema | undefined): Placed[] {
  return expandPlaced(schemas, route, (placed, schema: Schema) =>
    follow(placed, UNION_KEYWORDS.flatMap((keyword) => stepsToBranches(keyword, schema[keyword]))))
}

function stepsToBranches (keyword: UnionKeyword, branches: Subschema[] = []): Step[] {
  return branches.map((branch, index) => [[keyword, index], branch])
}

function hasFailedType (branch: Placed, { issues }: IssueNode, route: RouteSchema | undefined): boolean {
  const parts = followEveryBranch([branch], route)
  const refusals = issues.filter(({ keyword }) => keyword === 'type' || keyword === 'false schema')
  return refusals.some((issue) => parts.some((part) => belongsTo(issue, part)))
}
