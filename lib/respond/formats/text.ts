import type { ProblemDocument } from '../../problem/document'
import { oneLine } from '../../problem/text'

/** For a terminal. Each member stays on its own line, so that text from a user cannot pose as another. */
export function toText ({ status, title, detail, ...members }: ProblemDocument): string {
  const lines = Object.entries(members).map(([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`)
  return [`${status} ${title}`, ...detail === undefined ? [] : [detail], '', ...lines, ''].map(oneLine).join('\n')
}
