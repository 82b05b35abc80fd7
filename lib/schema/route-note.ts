import type { FastifyInstance, RouteOptions } from 'fastify'
import { PARTS, type ValidationSettings } from '../normalize/validation/from-validation'
import { checkDeclared, type Declared, definitionOf } from '../problem/defined/declared'
import type { Definition } from '../problem/defined/definition'
import { read } from '../problem/untrusted'

/** @fastify/swagger copies an `x-` key from a route's schema to its operation, under every type provider. */
export const NOTE_KEY = 'x-problems'

/** What `transformProblems` needs to know of a route. */
export interface RouteNote {
  problems: Array<Definition | number>
  /** Set if the route validates anything. */
  validation: ValidationSettings | undefined
}

export function leaveNote (app: FastifyInstance, route: RouteOptions, validation: ValidationSettings): void {
  const declared = read(route.config, 'problems') as Declared[] | undefined ?? []
  checkDeclared(`config.problems of ${route.method} ${route.url}`, declared)
  const validates = [...PARTS.keys(), 'query'].some((part) => read(route.schema, part) !== undefined)
  if (!app.hasPlugin('@fastify/swagger') || (declared.length === 0 && !validates)) return

  const note: RouteNote = { problems: declared.map(definitionOf), validation: validates ? validation : undefined }
  // Keeps the note out of the JSON of an app that does not use `transformProblems`.
  Object.defineProperty(note, 'toJSON', { value: () => undefined })
  // A copy, since routes may share one schema object.
  route.schema = Object.assign({}, route.schema, { [NOTE_KEY]: note })
}
