import type { FastifyInstance } from 'fastify'
import { NAMES_BY_GROUP } from '../options/settings'
import type { ProblemJsonOptions } from '../options/types'
import { isRealLogger, warnOfSetUp } from '../util/logger'
import { isRecord } from '../util/record'

/** Warns about options that are valid but probably a mistake. */
export function warnOfDoubtfulOptions (app: FastifyInstance, options: ProblemJsonOptions): void {
  for (const message of findMisspellings(options)) warnOfSetUp(app.log, message)
  if (options.debug === true && isRealLogger(app.log)) {
    warnOfSetUp(app.log, 'debug is on, so clients see hidden messages, stacks and causes. Never use it in production.')
  }
}

/**
 * Returns a warning for each key that differs from an option only by letter case or by one letter.
 * Any other unknown key may be meant for another plugin, because `@fastify/autoload` passes one object to all plugins.
 */
function findMisspellings (options: ProblemJsonOptions): string[] {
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
