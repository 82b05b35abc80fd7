import type { FastifyInstance, RouteOptions } from 'fastify'
import { checkDeclared, type DeclaredProblem, definitionOf, statusOf } from '../defined/declared'
import type { Definition } from '../defined/problem-type'
import type { Bundle } from '../json-schema/bundle'
import type { Settings } from '../options/settings'
import { kDeclared } from '../problem/brands'
import { read } from '../util/safe-read'
import { REQUEST_PARTS } from '../validation/request-parts'

/** `@fastify/swagger` copies an `x-` key from a route's schema to its operation, under every type provider. */
export const ANNOTATION_KEY = 'x-problems'

/** What `transformProblems` needs to know of a route. */
export interface RouteAnnotation {
  problems: Array<Definition | number>
  /** The statuses whose entry in `schema.response` the spec replaces. */
  replacedStatuses: string[]
  validates: boolean
  options: SpecOptions
}

/** The options that shape the spec. They are plain data, since a transform may clone a route's schema. */
export interface SpecOptions extends Pick<Settings, 'validation' | 'formats' | 'requestId' | 'debug'> {
  traceId: boolean
  members: Bundle | undefined
  exact: boolean
}

/** A route answers these without declaring them: for a request that cannot be parsed, and for a crash. */
export const UNDECLARED_STATUSES: readonly number[] = [400, 413, 415, 500]

// Fastify also takes `query` for `querystring`.
const VALIDATED_KEYS = [...REQUEST_PARTS.map(({ context }) => context), 'query']

// The flag is on `globalThis`, because each entry point is built as one file with its own copy of this module.
const kEnabled = Symbol.for('fastify-problem-json.annotationsEnabled')

/**
 * Called when `transformProblems` is loaded.
 * Without that function, nothing would remove the annotations from the app's spec.
 * This applies to the whole process, because `@fastify/swagger` does not show a plugin which transform it was given.
 */
export function enableAnnotations (): void {
  Object.defineProperty(globalThis, kEnabled, { value: true })
}

/** Checks the problems that each route of the scope declares, and stores them on the route for `transformProblems`. */
export function annotateRoutes (app: FastifyInstance, options: Settings): void {
  const routes: RouteOptions[] = []
  app.addHook('onRoute', (route) => {
    annotateRoute(route, options)
    routes.push(route)
  })
  // A later `onRoute` hook may have added to `config.problems`. @fastify/swagger reads the routes only after this.
  app.addHook('onReady', async () => {
    for (const route of routes.splice(0)) annotateRoute(route, options)
  })
}

/** The route's `config.problems`. Throws if they are not a list of types and statuses. */
export function problemsOfRoute (route: RouteOptions): readonly DeclaredProblem[] {
  const problems = route.config?.problems ?? []
  checkDeclared(`${route.method} ${route.url}: config.problems`, problems)
  return problems
}

function annotateRoute (route: RouteOptions, options: Settings): void {
  const own = problemsOfRoute(route)
  if (!(kEnabled in globalThis)) return

  const { problems: ofScope, members, exact } = options.documentation
  const validates = VALIDATED_KEYS.some((key) => read(route.schema, key) !== undefined)
  const listed = [...own, ...ofScope]
  // An entry of `problemResponses` reflects no option, and lists no other problem that has its status.
  const isIncomplete = (status: number): boolean => exact || listed.some((problem) => statusOf(problem) === status) ||
    UNDECLARED_STATUSES.includes(status) || (validates && status === options.validation.status)
  const replaced = new Map([...declaredResponsesOf(route)].filter(([status]) => isIncomplete(Number(status))))
  const problems = [...own, ...[...replaced.values()].flat(), ...ofScope].map(definitionOf)
  const hasParentsAnnotation = read(route.schema, ANNOTATION_KEY) !== undefined
  if (problems.length === 0 && !validates && !exact && members === undefined && !hasParentsAnnotation) return

  const { validation, formats, requestId, traceId, debug } = options
  const annotation: RouteAnnotation = {
    problems,
    replacedStatuses: [...replaced.keys()],
    validates,
    options: { validation, formats, requestId, traceId: traceId !== false, debug, members, exact }
  }
  // Keeps the annotation out of the JSON of an app that loads `transformProblems` but does not use it.
  Object.defineProperty(annotation, 'toJSON', { value: () => undefined })
  // This is a copy, because routes may share one schema object.
  route.schema = Object.assign({}, route.schema, { [ANNOTATION_KEY]: annotation })
}

function declaredResponsesOf (route: RouteOptions): Map<string, DeclaredProblem[]> {
  const responses = new Map<string, DeclaredProblem[]>()
  for (const [status, entry] of Object.entries(route.schema?.response ?? {})) {
    const declared = read(entry, kDeclared) as DeclaredProblem[] | undefined
    if (declared !== undefined) responses.set(status, declared)
  }
  return responses
}
