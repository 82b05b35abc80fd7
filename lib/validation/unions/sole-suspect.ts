/** What an issue of one of a union's branches says. */
export type Refusal = 'type of the whole' | 'missing key' | 'literal' | 'other'

/**
 * Finds the issue to report, for a library that lists the issues of all branches without saying which branch each is
 * from. Branches of another type are ignored.
 * The result is the only remaining issue, or one of two if the other is a missing key.
 */
export function soleSuspect<Issue> (issues: Issue[], refusalOf: (issue: Issue) => Refusal): Issue | undefined {
  const suspects = issues.filter((issue) => refusalOf(issue) !== 'type of the whole')
  if (suspects.length === 1) return suspects[0]
  const isPair = suspects.length === 2 && suspects.some((issue) => refusalOf(issue) === 'missing key')
  // A rejected literal may be the tag of the other branch, so it is not reported.
  return isPair ? suspects.find((issue) => refusalOf(issue) === 'other') : undefined
}
