import type { RouteOptions } from 'fastify'
import { checkDeclared, definitionOf } from '../defined/declared'
import type { Definition } from '../defined/problem-type'
import type { ValidationSettings } from '../normalize/from-validation'
import { read } from '../util/safe-read'
import { REQUEST_PARTS } from '../validation/request-parts'

/** @fastify/swagger copies an `x-` key from a route's schema to its operation, under every type provider. */
export const ANNOTATION_KEY = 'x-problems'

/** What `transformProblems` needs to know of a route. */
export interface RouteAnnotation {
  problems: Array<Definition | number>
  /** Set if the route validates anything. */
  validation: ValidationSettings | undefined
}

// Fastify also takes `query` for `querystring`.
const VALIDATED_KEYS = [...REQUEST_PARTS.map(({ context }) => context), 'query']

let areAnnotationsEnabled = false

/**
 * Called when `transformProblems` is loaded. Before that nothing would remove an annotation from the app's spec.
 * This holds for the whole process, since @fastify/swagger does not show a plugin which transform it was given.
 */
export function enableAnnotations (): void {
  areAnnotationsEnabled = true
}

export function annotateRoute (route: RouteOptions, validation: ValidationSettings): void {
  const declared = route.config?.problems ?? []
  checkDeclared(`${route.method} ${route.url}: config.problems`, declared)
  const validates = VALIDATED_KEYS.some((key) => read(route.schema, key) !== undefined)
  if (!areAnnotationsEnabled || (declared.length === 0 && !validates)) return

  const note: RouteAnnotation = { problems: declared.map(definitionOf), validation: validates ? validation : undefined }
  // Keeps the note out of the JSON of an app that loads `transformProblems` but does not use it.
  Object.defineProperty(note, 'toJSON', { value: () => undefined })
  // A copy, since routes may share one schema object.
  route.schema = Object.assign({}, route.schema, { [ANNOTATION_KEY]: note })
}
