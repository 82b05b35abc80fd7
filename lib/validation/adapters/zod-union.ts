import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { type Branch, joinLiterals, MAX_KEYS } from '../unions/choose-branch'
import { literalsOfIssue, saysMissing, typeNameOf, type ZodIssue } from './zod-issue'
import { declares, type Definitions } from './zod-schema'

/** The issues of each branch of a union, with paths that begin at the union. */
export function branchesOf (issue: ZodIssue): ZodIssue[][] {
  if (issue.code !== 'invalid_union') return []
  if (Array.isArray(issue.errors)) return issue.errors
  // In Zod 3 they begin at the root, also those of a union further in.
  const depth = (issue.depth as number | undefined) ?? issue.path.length
  return (issue.unionErrors as Array<{ issues: ZodIssue[] }>).map(({ issues }) =>
    issues.map((inner) => ({ ...inner, depth: inner.path.length, path: inner.path.slice(depth) })))
}

/** The values that the branches allow, if each is no more than a list of values. */
export function literalsOfBranches (branches: ZodIssue[][]): unknown[] | undefined {
  return joinLiterals(branches.map(([first]) => first?.path.length === 0 ? literalsOfIssue(first) : undefined))
}

/** The types that the branches allow, if each has refused the value for its type. */
export function typesOfBranches (branches: ZodIssue[][]): unknown[] | undefined {
  return joinLiterals(branches.map(([first]) =>
    first!.code === 'invalid_type' ? [typeNameOf(first!)] : typesOfBranches(branchesOf(first!))))
}

/** @param schemas The route's schema for each branch, which makes `value` the one that the union was given. */
export function describeBranches (
  branches: ZodIssue[][],
  schemas: Definitions[] | undefined,
  value: unknown
): Branch[] {
  const membersByBranch = branches.map(literalMembersOf)
  const allMembers = new Set(membersByBranch.flatMap((members) => [...members.keys()]))
  const keys = isRecord(value) ? Object.keys(value).slice(0, MAX_KEYS) : []
  const isMissing = (issue: ZodIssue): boolean => issue.path.length === 1 &&
    (schemas === undefined ? saysMissing(issue) === true : valueAt(value, [String(issue.path[0])]) === undefined)

  function isTag (key: string, literals: unknown[], members: Map<string, unknown[]>): boolean {
    if (schemas !== undefined) return schemas.filter((schema) => declares(schema, key)).length > 1
    if (membersByBranch.some((other) => other !== members && other.has(key))) return true
    // Zod does not show the literals that a value has passed. So a lone one counts only if it looks like a tag, and
    // no other branch has failed on a literal that this one has passed.
    return literals.length === 1 && typeof literals[0] !== 'number' && members.size === allMembers.size
  }

  return branches.map((issues, index) => {
    const members = membersByBranch[index]!
    const refusedKeys = issues.filter((issue) => issue.path.length > 0 && !isMissing(issue)).map(({ path }) => path[0])
    const knownKeys = schemas === undefined
      ? [...allMembers, ...refusedKeys.map(String)]
      : keys.filter((key) => declares(schemas[index]!, key))
    return {
      isRuledOut: issues.some(rulesOutBranch),
      rejectedTags: new Map([...members].filter(([key, literals]) => isTag(key, literals, members))),
      knownKeys: new Set(knownKeys),
      isComplete: !issues.some(isMissing)
    }
  })
}

function literalMembersOf (issues: ZodIssue[]): Map<string, unknown[]> {
  const members = new Map<string, unknown[]>()
  for (const issue of issues) {
    const literals = issue.path.length === 1 && issue.code !== 'invalid_type' ? literalsOfIssue(issue) : undefined
    if (literals !== undefined) members.set(String(issue.path[0]), literals)
  }
  return members
}

function rulesOutBranch (issue: ZodIssue): boolean {
  if (issue.path.length > 0) return false
  // Whoever sends 1.5 for an integer has meant this branch.
  if (issue.code === 'invalid_type') return typeNameOf(issue) !== 'integer'
  const inner = branchesOf(issue)
  if (inner.length === 0) return literalsOfIssue(issue) !== undefined
  return inner.every((branch) => branch.some(rulesOutBranch))
}
