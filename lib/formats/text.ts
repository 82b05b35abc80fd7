import type { ProblemDocument } from '../problem/document'
import { oneLine } from '../util/text'

/** Plain text for a terminal. Each member stays on one line, so that a user's text cannot look like another member. */
export function toText ({ status, title, detail, ...members }: ProblemDocument): string {
  const heading = detail === undefined ? [`${status} ${title}`] : [`${status} ${title}`, detail]
  const lines = Object.entries(members).map(([name, value]) => `${name}: ${textOf(value)}`)
  return [...heading, '', ...lines, ''].map(oneLine).join('\n')
}

function textOf (value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value)
}
