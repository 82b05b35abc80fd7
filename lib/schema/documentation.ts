import { statusOf } from '../defined/declared'
import type { Definition } from '../defined/problem-type'
import type { ProblemDocument } from '../problem/document'
import { Problem } from '../problem/problem'
import { titleOf } from '../problem/status'

type Documented = Pick<Definition, 'name' | 'title' | 'description' | 'examples'> | number

export function byStatus<Entry extends { status: number } | number> (entries: readonly Entry[]): Map<number, Entry[]> {
  const groups = new Map<number, Entry[]>()
  for (const entry of new Set(entries)) {
    const status = statusOf(entry)
    groups.set(status, [...groups.get(status) ?? [], entry])
  }
  return groups
}

/** In Markdown: a list, where several problems share the response. */
export function descriptionOf (problems: Documented[]): string {
  const lines = problems.map(lineOf)
  return lines.length === 1 ? lines[0]! : lines.map((line) => `- ${line}`).join('\n')
}

export function examplesOf (problems: Documented[]): Record<string, { summary: string, value: ProblemDocument }> {
  const byName: ReturnType<typeof examplesOf> = {}
  for (const problem of problems) {
    const isPlain = typeof problem === 'number'
    const name = isPlain ? `Status${problem}` : problem.name
    const documents = isPlain ? [new Problem(problem).toJSON()] : problem.examples
    for (const [index, document] of documents.entries()) {
      // This is a copy, because YAML writes an object that appears twice as an alias.
      byName[index === 0 ? name : `${name}${index + 1}`] = { summary: document.title, value: structuredClone(document) }
    }
  }
  return byName
}

function lineOf (problem: Documented): string {
  if (typeof problem === 'number') return titleOf(problem)
  const { title, description } = problem
  if (description === undefined) return title
  return /[.!?]$/.test(title) ? `${title} ${description}` : `${title}. ${description}`
}
