import { escapeKey, valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import { type Adapter, type Failure, type Input, keysOfPath } from '../failure'
import { cutLongTexts } from '../long-texts'
import { cachedKeysOf } from '../submitted-values'
import { spend, spendOnPath } from '../unions/budget'
import { chooseBranch } from '../unions/choose-branch'
import type { AjvIssue } from './ajv-issue'
import { GetterBudget } from './zod-getters'
import { hasLocaleMessage, hasStockMessage, saysMissing, toFailure, type ZodIssue } from './zod-issue'
import { locate } from './zod-path'
import { branchesAmong, declares, type Definitions, hasBranchFor, hasOwnMessage } from './zod-schema'
import { branchesOf, describeBranches, literalsOfBranches, paramsOfBranches } from './zod-union'
import { createNode, definitionsAt, nodeAt, type ValueNode } from './zod-walk'

const kProviderIssue = Symbol.for('ZodFastifySchemaValidationError')

const ZOD_CODE = /^(invalid_|too_|not_|unrecognized_keys$|custom$)/

const ANY_FORM = { code: 'invalid_union', message: 'Invalid input', errors: [] }

/** An issue whose path begins where that of its parent ends. Paths are joined only for the entries that are shown. */
interface Item {
  issue: ZodIssue
  parent?: Item | undefined
  /** In place of `issue.path`, as fastify-type-provider-zod writes it. */
  joinedPath?: string
  /** For an issue of a branch: the node where its path begins. */
  start?: ValueNode | undefined
}

/** Zod 3 and 4: their own issues, and those of fastify-type-provider-zod and fastify-zod-openapi. */
export const zodAdapter: Adapter<ZodIssue | AjvIssue, Item> = {
  accepts: (issue) => issue[kProviderIssue] === true || isZodIssue(issue) || isZodIssue(wrappedIssueOf(issue)),
  toFailureItems (issues, input) {
    const items: Item[] = []
    collectAll(issues.map(toItem), items, input)
    return items
  },
  read: readItem
}

function isZodIssue (issue: unknown): issue is ZodIssue {
  return isRecord(issue) && Array.isArray(issue.path) && ZOD_CODE.test(String(issue.code))
}

/** fastify-zod-openapi keeps Zod's issue inside its own. */
function wrappedIssueOf ({ params }: AjvIssue | Record<string, unknown>): unknown {
  return isRecord(params) ? params.issue : undefined
}

function toItem (reported: ZodIssue | AjvIssue): Item {
  const issue = [reported, wrappedIssueOf(reported)].find(isZodIssue)
  if (issue !== undefined) return { issue: cutLongTexts(issue) }
  const { keyword, message, params, instancePath } = reported as AjvIssue
  return { issue: { ...params, code: keyword!, message: message!, path: [] }, joinedPath: instancePath }
}

/**
 * If only one branch of a union passes its type checks, Zod reports that branch's issues as if there were no union.
 * If that branch is strict and rejects the keys of another branch, the client probably did not mean it.
 * Then one issue for the union replaces its issues.
 */
function collectAll (siblings: Item[], items: Item[], input: Input): void {
  const pathOf = (item: Item): string => ownKeysOf(item, input).map((key) => `${escapeKey(key)}/`).join('')
  const kept: Item[] = []
  for (const item of siblings) {
    const isDoubted = refusesKeysOfOtherBranch(item, input)
    if (isDoubted) {
      // The issues of an object's members come just before that of its unknown keys.
      const unionPath = pathOf(item)
      while (kept.length > 0 && pathOf(kept.at(-1)!).startsWith(unionPath)) kept.pop()
    }
    kept.push(isDoubted ? { ...item, issue: { ...ANY_FORM, path: item.issue.path } } : item)
  }
  for (const item of kept) collect(item, items, input)
}

function refusesKeysOfOtherBranch (item: Item, input: Input): boolean {
  if (item.issue.code !== 'unrecognized_keys' || !hasStockMessage(item.issue) || !spend(input, 1)) return false
  const node = nodeOf(item, input)
  return isRecord(node.value) && hasBranchFor(certainDefinitionsAt(node), cachedKeysOf(node.value, input), node.budget)
}

function collect (item: Item, items: Item[], input: Input): void {
  const { issue } = item
  const below = (key: string, changes: object): Item => ({ issue: { ...issue, ...changes, path: [key] }, parent: item })
  const withParams = (changes: object): Item => ({ ...item, issue: { ...issue, ...changes } })
  if (issue.code === 'unrecognized_keys') {
    for (const key of issue.keys as string[]) items.push(below(key, {}))
    return
  }

  const branches = branchesOf(issue)
  const options = literalsOfBranches(branches)
  // If the app gave the union a message, that message is used in place of the issues of its branches.
  const isWhole = branches.length === 0 || options !== undefined || !(hasStockMessage(issue) || hasLocaleMessage(issue))
  if (isWhole || !spend(input, branches.length)) {
    items.push(options === undefined ? item : withParams({ options }))
    return
  }

  const node = nodeOf(item, input)
  const schemas = branchesAmong(certainDefinitionsAt(node), branches.length)
  const choice = chooseBranch(describeBranches(branches, schemas, node, input))
  if (choice.kind === 'branch') {
    const start = createNode(node.value, [schemas?.[choice.index]], node)
    collectAll(branches[choice.index]!.map((inner) => ({ issue: inner, parent: item, start })), items, input)
  } else if (choice.kind === 'unknown tag') {
    items.push(below(choice.tag, { options: choice.allowedValues }))
  } else {
    const params = choice.kind === 'none fits' ? paramsOfBranches(branches) : undefined
    items.push(withParams({ options: params?.allowedValues, types: params?.type }))
  }
}

function nodeOf (item: Item, input: Input): ValueNode {
  const keys = ownKeysOf(item, input)
  spendOnPath(input, keys)
  return nodeAt(item.start ?? rootOf(input), keys)
}

/** Empty if a transform may have changed the value that the schemas validated. */
function certainDefinitionsAt (node: ValueNode): Definitions {
  return node.isTransformed ? [] : definitionsAt(node)
}

function rootOf (input: Input): ValueNode {
  input.zodRoot ??= createNode(input.data, [input.schema?.root], { isTransformed: false, budget: new GetterBudget() })
  return input.zodRoot
}

function ownKeysOf ({ issue, joinedPath }: Item, input: Input): string[] {
  const { data } = input
  // `/` is both the root and its key "".
  const isRoot = joinedPath === '/' && (read(data, '') === undefined || issue.code === 'unrecognized_keys')
  if (joinedPath === undefined || isRoot) return keysOfPath(issue.path)

  const { keys, isPresent } = locate(joinedPath, input)
  const [last, parent] = [keys.at(-1)!, keys.slice(0, -1)]
  if (isPresent || !last.includes('/')) return keys
  // Below a default or a transform, the request has none of the keys. Then only the schema can tell where they end.
  const node = nodeAt(rootOf(input), parent)
  // The definitions are read anew for each key, because there are none once the first key has used up the budget.
  const isDeclared = (key: string): boolean => declares(definitionsAt(node), key, node.budget)
  const steps = last.split('/')
  return !isDeclared(last) && isDeclared(steps[0]!) ? [...parent, ...steps] : keys
}

function readItem (item: Item, input: Input): Failure {
  const chain: Item[] = []
  for (let link: Item | undefined = item; link !== undefined; link = link.parent) chain.push(link)
  const keys = chain.reverse().flatMap((link) => ownKeysOf(link, input))
  const failure = toFailure(item.issue, keys, isMissing(item.issue, keys, input))
  if (failure.appMessage !== undefined) return failure
  // The app's message may look like one of Zod's, as in `z.email('Invalid email address')`.
  const node = nodeAt(rootOf(input), keys)
  const issue = { ...item.issue, input: node.value }
  return hasOwnMessage(definitionsAt(node), issue) ? { ...failure, appMessage: issue.message } : failure
}

function isMissing (issue: ZodIssue, keys: string[], input: Input): boolean {
  if (keys.length === 0 || issue.code === 'custom') return false
  const parent = valueAt(input.data, keys.slice(0, -1))
  const isAbsent = typeof parent === 'object' && parent !== null && !Object.hasOwn(parent, keys.at(-1)!)
  // An error from a handler may be about a value other than `data`, so Zod's own report takes precedence there.
  if (input.schema === undefined) return saysMissing(issue) ?? isAbsent
  if (isAbsent && !nodeAt(rootOf(input), keys.slice(0, -1)).isTransformed) return true
  return valueAt(input.data, keys) === undefined && saysMissing(issue) === true
}
