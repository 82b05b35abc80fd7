import type { RouteOptions } from 'fastify'
import { PARTS, type ValidationSettings } from '../normalize/validation/from-validation'
import { checkDeclared, definitionOf } from '../problem/defined/declared'
import type { Definition } from '../problem/defined/problem-type'
import { read } from '../problem/untrusted'

/** @fastify/swagger copies an `x-` key from a route's schema to its operation, under every type provider. */
export const NOTE_KEY = 'x-problems'

/** What `transformProblems` needs to know of a route. */
export interface RouteNote {
  problems: Array<Definition | number>
  /** Set if the route validates anything. */
  validation: ValidationSettings | undefined
}

let areNotesWanted = false

/** Until `transformProblems` is loaded no one would take the notes out again, and they would show in the app's spec. */
export function askForNotes (): void {
  areNotesWanted = true
}

export function leaveNote (route: RouteOptions, validation: ValidationSettings): void {
  const declared = route.config?.problems ?? []
  checkDeclared(`${route.method} ${route.url}: config.problems`, declared)
  const validates = [...PARTS.keys(), 'query'].some((part) => read(route.schema, part) !== undefined)
  if (!areNotesWanted || (declared.length === 0 && !validates)) return

  const note: RouteNote = { problems: declared.map(definitionOf), validation: validates ? validation : undefined }
  // Keeps the note out of the JSON of an app that loads `transformProblems` but does not use it.
  Object.defineProperty(note, 'toJSON', { value: () => undefined })
  // A copy, since routes may share one schema object.
  route.schema = Object.assign({}, route.schema, { [NOTE_KEY]: note })
}
