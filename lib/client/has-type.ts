import { kReceivedFrom } from '../problem/brands'
import { isRecord } from '../util/record'
import { resolveType } from '../util/uri'
import type { MatchedProblem } from './received-problem'

/**
 * A class from `defineProblem`, or the type of its document.
 * It is matched by shape, so a front end needs no server types.
 */
interface HasType {
  readonly type: string
}

// A received `type` has been resolved, so it need not equal the literal in a document's type.
type MembersOf<Defined> = Defined extends new (...args: never) => { extensions: infer Members }
  ? Members
  : { [Name in keyof Defined as Exclude<Name, 'type'>]: Defined[Name] }

/**
 * Whether a received problem has this type. Pass the definition, or a generated document type, as the type argument.
 * TypeScript then checks that `type` is its URI. A relative URI is resolved in the same way as in `readProblem`.
 * The extensions are not validated.
 *
 * @example
 * import type { OutOfStock } from '../server/problems'
 * if (hasType<typeof OutOfStock>(problem, '/problems/out-of-stock')) console.log(problem.available)
 */
export function hasType<Defined extends HasType> (
  problem: unknown,
  type: Defined['type']
): problem is MatchedProblem<MembersOf<Defined>> {
  if (!isRecord(problem) || typeof problem.type !== 'string') return false
  const base = (problem as { [kReceivedFrom]?: string })[kReceivedFrom] ?? problem.type
  return problem.type === type || problem.type === resolveType(type, base)
}
