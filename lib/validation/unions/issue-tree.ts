import { unescapeKey } from '../../util/json-pointer'
import { type AjvIssue, isContains, isUnion } from '../adapters/ajv-issue'
import { MAX_DEPTH } from './budget'

// This is far more than the filter can read within a request's budget.
const MAX_ISSUES_IN_TREE = 10_000

const PATH_UP_TO_MAX_DEPTH = new RegExp(`^[^/]*(?:/[^/]*){0,${MAX_DEPTH}}`)

/** The issues at one place in the value, and the places below it that have issues. */
export interface IssueNode {
  depth: number
  issues: AjvIssue[]
  children: Map<string, IssueNode>
}

/** A node at `MAX_DEPTH` has no children. It also contains all the issues below it. */
export function buildIssueTree (issues: AjvIssue[]): IssueNode {
  const root: IssueNode = { depth: 0, issues: [], children: new Map() }
  const nodes = new Map([['', root]])

  // Each place is reached from its parent, so that a deep path is not split again for each of its issues.
  function nodeAt (path: string): IssueNode {
    let node = nodes.get(path)
    if (node === undefined) {
      const slash = Math.max(path.lastIndexOf('/'), 0)
      const parent = nodeAt(path.slice(0, slash))
      node = { depth: parent.depth + 1, issues: [], children: new Map() }
      parent.children.set(unescapeKey(path.slice(slash + 1)), node)
      nodes.set(path, node)
    }
    return node
  }

  for (const issue of issues) nodeAt(PATH_UP_TO_MAX_DEPTH.exec(issue.instancePath)![0]).issues.push(issue)
  return root
}

/**
 * Splits the issues into those that go into the tree, and the rest.
 * In the rest, each union's issue replaces the issues of its branches.
 */
export function splitOffLateUnions (issues: AjvIssue[]): [early: AjvIssue[], late: AjvIssue[]] {
  const late: AjvIssue[] = []
  let end = issues.length
  while (end > MAX_ISSUES_IN_TREE) {
    const last = issues[end - 1]!
    let start = end - 1
    // The issues of a union's branches come just before its own.
    if (isUnion(last) || isContains(last)) while (start > 0 && isWithin(issues[start - 1]!, last)) start--
    if (start < MAX_ISSUES_IN_TREE) return [[...issues.slice(0, MAX_ISSUES_IN_TREE), last], late.reverse()]
    late.push(last)
    end = start
  }
  return [issues.slice(0, end), late.reverse()]
}

function isWithin ({ instancePath: inner }: AjvIssue, { instancePath: outer }: AjvIssue): boolean {
  return inner.startsWith(outer) && (inner.length === outer.length || inner[outer.length] === '/')
}
