import type { RouteSchema } from '../../json-schema/route-schema'
import { once } from '../../util/cache'
import { followEveryBranch, childrenWithPaths, type SchemaWithPath, type Rivals } from './placed-schema'

/** The branches of a failed union, and the index of the one that was meant. */
interface Union {
  branches: SchemaWithPath[]
  index?: number | undefined
}

export const NO_RIVALS: Rivals = { earlier: () => [], later: () => [] }

/** Adds the other branches of the unions that have failed at the same place. */
export function addRivals (rivals: Rivals, unions: Union[], route: RouteSchema | undefined): Rivals {
  const before = ({ branches, index }: Union): SchemaWithPath[] => branches.slice(0, index)
  const after = ({ branches, index }: Union): SchemaWithPath[] => index === undefined ? [] : branches.slice(index + 1)
  return {
    earlier: once(() => followEveryBranch([...rivals.earlier(), ...unions.flatMap(before)], route)),
    later: once(() => followEveryBranch([...rivals.later(), ...unions.flatMap(after)], route))
  }
}

/** The rivals at one member or item of the value. */
export function rivalsAt (rivals: Rivals, value: unknown, key: string, route: RouteSchema | undefined): Rivals {
  return {
    earlier: once(() => followEveryBranch(childrenWithPaths(rivals.earlier(), value, key), route)),
    later: once(() => followEveryBranch(childrenWithPaths(rivals.later(), value, key), route))
  }
}
