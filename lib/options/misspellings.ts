import { isRecord } from '../util/record'
import { NAMES_BY_GROUP } from './resolve'
import type { ProblemJsonOptions } from './types'

/**
 * Returns a warning for each key that differs from an option only by letter case or by one letter.
 * Any other unknown key may be meant for another plugin, because `@fastify/autoload` passes one object to all plugins.
 */
export function findMisspellings (options: ProblemJsonOptions): string[] {
  return Object.entries(NAMES_BY_GROUP).flatMap(([group, names]) => {
    const given = group === '' ? options : options[group as keyof ProblemJsonOptions]
    const keys = isRecord(given) ? Object.keys(given) : []
    const prefix = group === '' ? '' : `${group}.`
    return keys.filter((key) => !names.includes(key)).flatMap((key) => {
      const meant = names.find((name) => !keys.includes(name) && isNear(key.toLowerCase(), name.toLowerCase()))
      return meant === undefined ? [] : `the option ${prefix}${key} is unknown and ignored. Did you mean ${meant}?`
    })
  })
}

/** Whether the words differ by at most one letter that is added, removed, changed, or swapped with the next. */
function isNear (a: string, b: string): boolean {
  let same = 0
  while (same < a.length && a[same] === b[same]) same++
  const [restOfA, restOfB] = [a.slice(same), b.slice(same)]
  const swapped = restOfA.charAt(1) + restOfA.charAt(0) + restOfA.slice(2)
  return [restOfA.slice(1), swapped].includes(restOfB) || [restOfA, restOfA.slice(1)].includes(restOfB.slice(1))
}
