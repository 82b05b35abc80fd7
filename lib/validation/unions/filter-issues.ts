import type { Schema, Subschema } from '../../defined/json-schema'
import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { type AjvIssue, isUnion } from '../adapters/ajv-issue'
import type { Input } from '../failure'
import type { RouteSchema } from '../route-schema'
import { belongsTo } from './belongs-to'
import { joinLiterals } from './choose-branch'
import { buildIssueTree, type IssueNode } from './issue-tree'
import { judgeUnion, tagsOf, type UnionFailure } from './schema-union'
import { childSchemas, expand, UNION_KEYWORDS } from './schema-walk'

/**
 * Ajv lists the issues of every branch of a failed union, and of every item that `contains` has tried.
 * This keeps those of the branch that the client meant, and those of keywords beside the union.
 *
 * @param isCutShort The issue of a union follows those of its branches, so the list may lack it.
 */
export function filterBranchIssues (issues: AjvIssue[], input: Input, isCutShort: boolean): AjvIssue[] {
  const route = input.schema
  // Each issue that stays, with what takes its place.
  const kept = new Map<AjvIssue, AjvIssue[]>()

  function visit (node: IssueNode, schemas: Subschema[], value: unknown, isInsideUnion: boolean): void {
    const reported = node.issues.filter(isUnion)
    const { applying, failures, unionCount } = followUnions(schemas, value, route, reported)
    const isFiltered = isInsideUnion || reported.length > 0 || node.issues.some(isContains)
    const keptBefore = kept.size

    for (const issue of node.issues) {
      if (isUnion(issue) || (isFiltered && !belongsToAny(issue, applying, isInsideUnion))) continue
      kept.set(issue, [issue.keyword === 'discriminator' ? withTagValues(issue, applying, route) : issue])
    }
    for (const [key, child] of node.children) {
      visit(child, childSchemas(applying, value, key), valueAt(value, [key]), isFiltered)
    }

    const outermost = reported.at(-1)
    if (outermost === undefined) return
    // Of several unions for one value, some may have passed.
    const known = failures.filter(({ isCertain }) => isCertain || reported.length >= unionCount)
    if (known.length > 0) kept.set(outermost, known.map((failure) => toIssue(failure, outermost)))
    else if (!isInsideUnion && kept.size === keptBefore) kept.set(outermost, [withReportedLiterals(outermost, node)])
  }

  const tree = buildIssueTree(issues)
  visit(tree, route === undefined ? [] : [route.root], input.data, isCutShort)
  if (kept.size === 0) return [{ instancePath: issues[0]!.instancePath, keyword: 'anyOf', params: {} }]
  return issues.flatMap((issue) => kept.get(issue) ?? [])
}

/** The schemas that apply to the value, if each union stands for the branch that the client meant. */
function followUnions (
  schemas: Subschema[],
  value: unknown,
  route: RouteSchema | undefined,
  reported: AjvIssue[]
): { applying: Subschema[], failures: UnionFailure[], unionCount: number } {
  const failures: UnionFailure[] = []
  let unionCount = 0
  const passingSchemas = reported.findLast(({ keyword }) => keyword === 'oneOf')?.params.passingSchemas

  const applying = expand(schemas, route, (schema) => {
    const parts = [schema.then, schema.else, ...Object.values(schema.dependencies ?? {}).filter(isRecord)]
    for (const keyword of UNION_KEYWORDS) {
      const branches = schema[keyword]
      if (branches === undefined) continue
      unionCount++
      const { branch, failure } = keyword === 'oneOf' && passingSchemas
        ? { failure: { keyword, params: { passingSchemas }, isCertain: true } }
        : judgeUnion(keyword, branches, value, route!)
      parts.push(branch)
      if (failure !== undefined) failures.push(failure)
    }
    return parts
  })
  return { applying, failures, unionCount }
}

function isContains ({ keyword }: AjvIssue): boolean {
  return keyword === 'contains'
}

function belongsToAny (issue: AjvIssue, schemas: Subschema[], isInsideUnion: boolean): boolean {
  // Where the schema is not known, the issue of `contains` is all that can be trusted.
  if (schemas.length === 0) return isContains(issue) && !isInsideUnion
  return schemas.some((schema) => belongsTo(issue, schema))
}

function toIssue ({ keyword, key, params }: UnionFailure, union: AjvIssue): AjvIssue {
  // The union's message may have been translated, but it does not speak of a tag.
  const message = key === undefined && keyword === union.keyword ? union.message : undefined
  return { instancePath: union.instancePath, keyword, message, params: { ...params, key } }
}

function withTagValues (issue: AjvIssue, schemas: Subschema[], route: RouteSchema | undefined): AjvIssue {
  const union = schemas.filter(isRecord).find((schema) => schema.discriminator !== undefined) as Schema | undefined
  const lists = union?.oneOf?.map((branch) => tagsOf(branch, route!).get(String(issue.params.tag))?.literals)
  return { ...issue, params: { ...issue.params, allowedValues: joinLiterals(lists ?? []) } }
}

/** Without the schema, the issues of the branches still show a union of literals. */
function withReportedLiterals (union: AjvIssue, { issues, children }: IssueNode): AjvIssue {
  const lists = issues.filter((issue) => issue !== union).map(({ keyword, params }) => {
    if (keyword === 'const') return [params.allowedValue]
    return params.type === 'null' ? [null] : params.allowedValues as unknown[] | undefined
  })
  const allowedValues = children.size === 0 ? joinLiterals(lists) : undefined
  return { ...union, params: { ...union.params, allowedValues } }
}
