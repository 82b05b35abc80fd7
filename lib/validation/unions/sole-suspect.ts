/** What an issue of one of a union's branches says. */
export type Refusal = 'type of the whole' | 'missing key' | 'literal' | 'other'

/**
 * The one issue that is to blame, for a library that lists the issues of all branches without saying whose they are.
 * That is the only issue of a branch that has the value's type, or an issue beside one that only misses a key.
 */
export function soleSuspect<Issue> (issues: Issue[], refusalOf: (issue: Issue) => Refusal): Issue | undefined {
  const suspects = issues.filter((issue) => refusalOf(issue) !== 'type of the whole')
  if (suspects.length === 1) return suspects[0]
  const isPair = suspects.length === 2 && suspects.some((issue) => refusalOf(issue) === 'missing key')
  // A refused literal may be the tag of the other branch.
  return isPair ? suspects.find((issue) => refusalOf(issue) === 'other') : undefined
}
