import type { RouteSchema } from '../../json-schema/route-schema'
import { type FailedUnion, followEveryBranch } from './follow-unions'
import { placeChildren, type Placed } from './placed-schema'

/**
 * What the other branches of the unions around a place apply there: those that Ajv has tried before the branch that
 * was meant, and those after it. Few issues need to know, so each list is made when it is first asked for.
 */
export interface Rivals {
  earlier: () => Placed[]
  later: () => Placed[]
}

export const NO_RIVALS: Rivals = { earlier: () => [], later: () => [] }

/** Adds the other branches of the unions that have failed at the same place. */
export function addRivals (rivals: Rivals, unions: FailedUnion[], route: RouteSchema | undefined): Rivals {
  const before = ({ branches, index }: FailedUnion): Placed[] => branches.slice(0, index)
  const after = ({ branches, index }: FailedUnion): Placed[] => index === undefined ? [] : branches.slice(index + 1)
  return {
    earlier: once(() => followEveryBranch([...rivals.earlier(), ...unions.flatMap(before)], route)),
    later: once(() => followEveryBranch([...rivals.later(), ...unions.flatMap(after)], route))
  }
}

/** The rivals at one member or item of the value. */
export function rivalsAt (rivals: Rivals, value: unknown, key: string, route: RouteSchema | undefined): Rivals {
  return {
    earlier: once(() => followEveryBranch(placeChildren(rivals.earlier(), value, key), route)),
    later: once(() => followEveryBranch(placeChildren(rivals.later(), value, key), route))
  }
}

function once<Result> (make: () => Result): () => Result {
  let result: Result | undefined
  return () => (result ??= make())
}
