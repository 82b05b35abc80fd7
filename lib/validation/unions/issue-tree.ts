import { unescapeKey } from '../../util/json-pointer'
import type { AjvIssue } from '../adapters/ajv-issue'

/** The issues at one place in the value, and the places below it that have issues. */
export interface IssueNode {
  path: string
  issues: AjvIssue[]
  children: Map<string, IssueNode>
}

export function buildIssueTree (issues: AjvIssue[]): IssueNode {
  const root: IssueNode = { path: '', issues: [], children: new Map() }
  const nodes = new Map([['', root]])

  // Each place is reached from its parent, so that a deep path is not split again for each of its issues.
  function nodeAt (path: string): IssueNode {
    let node = nodes.get(path)
    if (node === undefined) {
      const slash = Math.max(path.lastIndexOf('/'), 0)
      node = { path, issues: [], children: new Map() }
      nodeAt(path.slice(0, slash)).children.set(unescapeKey(path.slice(slash + 1)), node)
      nodes.set(path, node)
    }
    return node
  }

  for (const issue of issues) nodeAt(issue.instancePath).issues.push(issue)
  return root
}
