import { valueAt } from '../../util/json-pointer'
import { read, readString } from '../../util/safe-read'
import { type Adapter, type Failure, type Input, keysOfPath } from '../failure'
import { type Branch, chooseBranch, joinLiterals } from '../unions/choose-branch'
import type { AjvIssue } from './ajv-issue'
import { hasStockMessage, literalsOfIssue, toFailure, type ZodIssue } from './zod-issue'
import { locate } from './zod-path'

const kProviderIssue = Symbol.for('ZodFastifySchemaValidationError')

const ZOD_CODE = /^(invalid_|too_|not_|unrecognized_keys$|custom$)/

const FAILS_WHEN_MISSING = /^invalid_(type|value|literal|union)/

/** An issue whose path begins where that of its parent ends. Paths are joined only for the entries that are shown. */
interface Item {
  issue: ZodIssue
  parent?: Item | undefined
  /** In place of `issue.path`, as fastify-type-provider-zod writes it. */
  joinedPath?: string
}

/** Zod 3 and 4: their own issues, and those of fastify-type-provider-zod and fastify-zod-openapi. */
export const zodAdapter: Adapter<ZodIssue | AjvIssue, Item> = {
  accepts: (issue) => issue[kProviderIssue] === true || isZodIssue(issue) || isZodIssue(read(issue.params, 'issue')),
  separate (issues) {
    const items: Item[] = []
    for (const issue of issues) collect(toItem(issue), items)
    return items
  },
  read: readItem
}

function isZodIssue (issue: unknown): issue is ZodIssue {
  return Array.isArray(read(issue, 'path')) && ZOD_CODE.test(readString(issue, 'code') ?? '')
}

function toItem (reported: ZodIssue | AjvIssue): Item {
  const issue = [reported, read(reported.params, 'issue')].find(isZodIssue)
  if (issue !== undefined) return { issue }
  const { keyword, message, params, instancePath } = reported as AjvIssue
  return { issue: { ...params, code: keyword!, message: message!, path: [] }, joinedPath: instancePath }
}

function collect (item: Item, items: Item[]): void {
  const { issue } = item
  const below = (key: string, changes: object): Item => ({ issue: { ...issue, ...changes, path: [key] }, parent: item })
  if (issue.code === 'unrecognized_keys') {
    for (const key of issue.keys as string[]) items.push(below(key, {}))
    return
  }

  const branches = branchesOf(issue)
  const options = joinLiterals(branches.map(literalsOfBranch))
  // A message that the app gave the union speaks for all its branches.
  if (branches.length === 0 || options !== undefined || !hasStockMessage(issue)) {
    items.push(options === undefined ? item : { ...item, issue: { ...issue, options } })
    return
  }

  const choice = chooseBranch(describeBranches(branches))
  if (choice.kind === 'branch') {
    for (const inner of branches[choice.index]!) collect({ issue: inner, parent: item }, items)
  } else {
    items.push(choice.kind === 'unknown tag' ? below(choice.tag, { options: choice.allowedValues }) : item)
  }
}

/** The issues of each branch of a union, with paths that begin at the union. */
function branchesOf (issue: ZodIssue): ZodIssue[][] {
  if (issue.code !== 'invalid_union') return []
  if (Array.isArray(issue.errors)) return issue.errors
  // In Zod 3 they begin at the root, also those of a union further in.
  const depth = (issue.depth as number | undefined) ?? issue.path.length
  return (issue.unionErrors as Array<{ issues: ZodIssue[] }>).map(({ issues }) =>
    issues.map((inner) => ({ ...inner, depth: inner.path.length, path: inner.path.slice(depth) })))
}

function literalsOfBranch ([first]: ZodIssue[]): unknown[] | undefined {
  return first?.path.length === 0 ? literalsOfIssue(first) : undefined
}

function describeBranches (branches: ZodIssue[][]): Branch[] {
  const membersByBranch = branches.map(literalMembersOf)
  return membersByBranch.map((members, index) => {
    // Zod does not show the literals that a value has passed, so a lone one counts only if it looks like a tag.
    const tags = [...members].filter(([key, literals]) => {
      const isShared = membersByBranch.some((other) => other !== members && other.has(key))
      return isShared || (literals.length === 1 && typeof literals[0] !== 'number')
    })
    return { isRuledOut: branches[index]!.some(rulesOutBranch), rejectedTags: new Map(tags) }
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
  if (issue.code === 'invalid_type') return issue.expected !== 'int' && issue.expected !== 'integer'
  const inner = branchesOf(issue)
  if (inner.length === 0) return literalsOfIssue(issue) !== undefined
  return inner.every((branch) => branch.some(rulesOutBranch))
}

function readItem (item: Item, input: Input): Failure {
  const { data } = input
  const chain: Item[] = []
  for (let link: Item | undefined = item; link !== undefined; link = link.parent) chain.push(link)
  const { joinedPath } = chain.at(-1)!
  // `/` is both the root and its key "".
  const isRoot = joinedPath === '/' && (read(data, '') === undefined || item.issue.code === 'unrecognized_keys')
  const start = joinedPath === undefined || isRoot ? [] : locate(joinedPath, data).keys
  const keys = [...start, ...chain.reverse().flatMap(({ issue }) => keysOfPath(issue.path))]
  return toFailure(item.issue, keys, isMissing(item.issue, keys, input))
}

function isMissing ({ code, message, received }: ZodIssue, keys: string[], { data, schema }: Input): boolean {
  if (keys.length === 0 || code === 'custom') return false
  const parent = valueAt(data, keys.slice(0, -1))
  const isAbsent = typeof parent === 'object' && parent !== null && !Object.hasOwn(parent, keys.at(-1)!)
  if (schema !== undefined) return isAbsent

  // An error from a handler need not be about `data`, so there what Zod says comes first.
  if (!FAILS_WHEN_MISSING.test(code)) return false
  const receivedType = code === 'invalid_type' && received ? received : /, received (\w+)$/.exec(message)?.[1]
  return receivedType === undefined ? isAbsent : receivedType === 'undefined'
}
