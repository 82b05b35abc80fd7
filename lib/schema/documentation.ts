import { statusOf } from '../defined/declared'
import type { Definition } from '../defined/problem-type'
import { Problem } from '../problem/problem'
import { titleOf } from '../problem/status'

type Documented = Pick<Definition, 'name' | 'title' | 'description' | 'examples'> | number

export function byStatus<Entry extends { status: number } | number> (entries: readonly Entry[]): Map<number, Entry[]> {
  const groups = new Map<number, Entry[]>()
  for (const entry of new Set(entries)) groups.set(statusOf(entry), [...groups.get(statusOf(entry)) ?? [], entry])
  return groups
}

/** In Markdown: a list, where several problems share the response. */
export function descriptionOf (problems: Documented[]): string {
  const lines = problems.map((problem) => {
    if (typeof problem === 'number') return titleOf(problem)
    const { title, description } = problem
    return description === undefined ? title : `${title}${/[.!?]$/.test(title) ? '' : '.'} ${description}`
  })
  return lines.length === 1 ? lines[0]! : lines.map((line) => `- ${line}`).join('\n')
}

export function examplesOf (problems: Documented[]): Record<string, { summary: string, value: unknown }> {
  return Object.fromEntries(problems.flatMap((problem) => {
    const { name, examples } =
      typeof problem === 'number' ? { name: `Status${problem}`, examples: [new Problem(problem).toJSON()] } : problem
    // A copy, since YAML would write an object that stands twice as an alias.
    return examples.map((value, index) => [
      index === 0 ? name : `${name}${index + 1}`,
      { summary: value.title, value: structuredClone(value) }
    ])
  }))
}
