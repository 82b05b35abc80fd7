import type { ProblemJsonOptions } from './types'

/**
 * The options of a registration in a child scope. A value that the child gives, even `undefined`, replaces its
 * parent's. Lists are joined, and groups are merged by member.
 */
export function inheritOptions (own: ProblemJsonOptions, parent: ProblemJsonOptions): ProblemJsonOptions {
  // The first two add routes, which exist already. `debug` must never spread by accident.
  const { notFound, typePages, debug, ...inherited } = parent
  // A title describes its type, so the two are inherited together or not at all.
  const { type, title, ...validation } = parent.validation ?? {}
  const hasOwnType = ['type', 'title'].some((name) => name in (own.validation ?? {}))
  return {
    ...inherited,
    ...own,
    mappers: join(own.mappers, parent.mappers),
    validation: { ...hasOwnType ? validation : parent.validation, ...own.validation },
    documentation: {
      ...parent.documentation,
      ...own.documentation,
      problems: join(own.documentation?.problems, parent.documentation?.problems)
    }
  }
}

export function join<Item> (own: readonly Item[] = [], parent: readonly Item[] = []): Item[] {
  return [...new Set([...own, ...parent])]
}
