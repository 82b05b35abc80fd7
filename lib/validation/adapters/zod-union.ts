import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { type Input, isScalarType, type Reason, unionParams } from '../failure'
import { cutLongTexts } from '../long-texts'
import { cachedKeysOf } from '../submitted-values'
import { type Candidate, joinLiterals, MAX_KEYS } from '../unions/choose-branch'
import type { GetterBudget } from './zod-getters'
import { literalsOfIssue, typeNameOf, type ZodIssue } from './zod-issue'
import { branchesAmong, declares, type Definitions, definitionsOf, hasLiteralAt } from './zod-schema'
import type { ValueNode } from './zod-walk'

// Zod's issues do not show which keys a form declares. Without the schema, all forms match the keys equally well.
const KEYS_UNKNOWN = { knownKeys: new Set<string>(), missing: 0, countRefused: () => 0 }

/** The issues of each branch of a union, with paths that begin at the union. */
export function branchesOf (issue: ZodIssue): ZodIssue[][] {
  if (issue.code !== 'invalid_union') return []
  if (Array.isArray(issue.errors)) return issue.errors.map((issues: ZodIssue[]) => issues.map(cutLongTexts))
  // In Zod 3 they begin at the root, also those of a union further in.
  const depth = (issue.depth as number | undefined) ?? issue.path.length
  return (issue.unionErrors as Array<{ issues: ZodIssue[] }>).map(({ issues }) =>
    issues.map((inner) => ({ ...cutLongTexts(inner), depth: inner.path.length, path: inner.path.slice(depth) })))
}

/** The values that the branches allow, if each is no more than a list of values. */
export function literalsOfBranches (branches: ZodIssue[][]): unknown[] | undefined {
  return joinLiterals(branches.map(([first]) => first?.path.length === 0 ? literalsOfIssue(first) : undefined))
}

/**
 * The values and types that the branches allow.
 * Each branch must have rejected the value because of its type or its value.
 */
export function paramsOfBranches (branches: ZodIssue[][]): Reason['params'] {
  const refusals = toForms(branches).map(({ issues }) => issues.find(rulesOutForm)!)
  const isType = ({ code }: ZodIssue): boolean => code === 'invalid_type'
  const literals = refusals.flatMap((issue) => isType(issue) ? [] : literalsOfIssue(issue))
  return unionParams(literals, refusals.filter(isType).map(typeNameOf))
}

/** The issues of one form of a union, and the route's schema for it, if that is known. */
interface FormIssues {
  index: number
  issues: ZodIssue[]
  schema: Definitions | undefined
}

/**
 * @param schemas The route's schema for each branch. If it is defined, the node has the value that the union validated.
 */
export function describeBranches (
  branches: ZodIssue[][],
  schemas: unknown[] | undefined,
  node: ValueNode,
  input: Input
): Candidate[] {
  const { value, budget } = node
  const forms = toForms(branches, schemas, budget)
  const rejectedByForm = forms.map(({ issues }) => rejectedLiteralsOf(issues))
  const allRejected = [...new Set(rejectedByForm.flatMap((rejected) => [...rejected.keys()]))]
  const keys = isRecord(value) ? cachedKeysOf(value, input).slice(0, MAX_KEYS) : []
  const isMissing = ({ path }: ZodIssue): boolean =>
    path.length === 1 && valueAt(value, [String(path[0])]) === undefined

  // Zod does not report the literals that a value matched. So without the schema, a member counts as a matched tag only
  // if the form rejects no literal, and every other form asks for one other value there.
  function looksLikeTag (key: string, at: number): boolean {
    const mayBeLiteral = node.isTransformed || !isRecord(value) || isScalarType(typeof valueAt(value, [key]))
    return !budget.isExceeded && mayBeLiteral && forms.every(({ issues }, other) => {
      if (other === at) return rejectedByForm[at]!.size === 0
      const literals = rejectedByForm[other]!.get(key)
      return issues.some(rulesOutForm) || (literals?.length === 1 && typeof literals[0] !== 'number')
    })
  }

  const candidates = forms.map(({ index, issues, schema }, at): Candidate => {
    const form = { index, isRuledOut: issues.some(rulesOutForm), rejectedTags: rejectedByForm[at]! }
    const failedKeys = new Set(issues.flatMap(firstKeyOf))
    // If the tag is unknown, a discriminated union validates no other member.
    const passed = issues.some(isUnknownDiscriminator) ? [] : allRejected.filter((key) => !failedKeys.has(key))
    if (schema === undefined) {
      return { ...form, ...KEYS_UNKNOWN, matchedTags: new Set(passed.filter((key) => looksLikeTag(key, at))) }
    }
    const refusedKeys = issues.flatMap((issue) => isMissing(issue) ? [] : firstKeyOf(issue))
    return {
      ...form,
      matchedTags: new Set(passed.filter((key) => keys.includes(key) && hasLiteralAt(schema, key, budget))),
      knownKeys: new Set(keys.filter((key) => declares(schema, key, budget))),
      missing: issues.filter(isMissing).length,
      countRefused: () => new Set([...refusedKeys, ...issues.flatMap(unknownKeysOf)]).size
    }
  })
  // A schema that was read only in part would favour the wrong branch.
  return schemas !== undefined && budget.isExceeded ? describeBranches(branches, undefined, node, input) : candidates
}

function firstKeyOf ({ path }: ZodIssue): string[] {
  return path.slice(0, 1).map(String)
}

/** A branch that is a union itself has the forms of its own branches. */
function toForms (branches: ZodIssue[][], schemas?: unknown[], budget?: GetterBudget): FormIssues[] {
  return branches.flatMap((issues, index) => {
    const schema = schemas && definitionsOf([schemas[index]], budget!)
    const tags = issues.length === 1 && isUnknownDiscriminator(issues[0]!) ? issues[0]!.options : undefined
    // A discriminated union does not list its branches, but it has one for each tag.
    if (Array.isArray(tags)) return tags.map((tag) => ({ index, schema, issues: [{ ...issues[0]!, options: [tag] }] }))
    const inner = issues.length === 1 && issues[0]!.path.length === 0 ? branchesOf(issues[0]!) : []
    if (inner.length === 0) return { index, issues, schema }
    return toForms(inner, schema && branchesAmong(schema, inner.length), budget).map((form) => ({ ...form, index }))
  })
}

function isUnknownDiscriminator ({ code, discriminator, path }: ZodIssue): boolean {
  return path.length === 1 && (discriminator !== undefined || code === 'invalid_union_discriminator')
}

function unknownKeysOf ({ code, path, keys }: ZodIssue): string[] {
  return code === 'unrecognized_keys' && path.length === 0 ? keys as string[] : []
}

/** The members at which the value has none of the literals, with those literals. */
function rejectedLiteralsOf (issues: ZodIssue[]): Map<string, unknown[]> {
  const members = new Map<string, unknown[]>()
  for (const issue of issues) {
    if (issue.path.length !== 1 || issue.code === 'invalid_type') continue
    const literals = isUnknownDiscriminator(issue)
      ? issue.options
      : literalsOfIssue(issue) ?? literalsOfBranches(branchesOf(issue))
    if (Array.isArray(literals)) members.set(String(issue.path[0]), literals)
  }
  return members
}

function rulesOutForm (issue: ZodIssue): boolean {
  if (issue.path.length > 0) return false
  // A client that sends 1.5 for an integer meant the integer's form, so `integer` counts as `number`.
  return issue.code === 'invalid_type' ? typeNameOf(issue) !== 'integer' : literalsOfIssue(issue) !== undefined
}
