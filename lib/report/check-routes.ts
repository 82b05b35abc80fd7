import type { FastifyInstance, FastifyRequest } from 'fastify'
import { type DeclaredProblem, statusOf, typeUriOf } from '../defined/declared'
import { isHandlerTimeout, typeAndTitleOf } from '../libraries/marks'
import { CRASH } from '../normalize/foreign'
import { explanationOf } from '../normalize/from-validation'
import { kDeclared, kViolations } from '../problem/brands'
import { BLANK_TYPE } from '../problem/constants'
import type { Problem } from '../problem/problem'
import { read } from '../util/safe-read'
import type { Occurrence } from './occurrence'
import { mayHaveLostResponses, responseEntryFor } from './route-responses'

const kWatched = Symbol('fastify-problem-json.watched')

const inHandler = new WeakSet<FastifyRequest>()

/** Records when a handler starts. A route does not have to declare the errors of hooks, parsers and validators. */
export function watchHandlers (app: FastifyInstance): void {
  app.addHook('onRoute', (route) => {
    const { handler } = route
    route.config = Object.assign({ [kWatched]: true }, route.config)
    route.handler = function (request, reply) {
      inHandler.add(request)
      return handler.call(this, request, reply)
    }
    // Tracers name their spans after the handler.
    Object.defineProperty(route.handler, 'name', { value: handler.name })
  })
  // `onRoute` misses a route that follows a `register` without `await`.
  // For such a route, this hook is the closest point to its handler.
  app.addHook('preHandler', (request, _reply, done) => {
    if (!(kWatched in request.routeOptions.config)) inHandler.add(request)
    done()
  })
}

/**
 * Logs a problem that violates its schema, or that its route does not declare.
 * Under `checkRoutes: 'fail'`, returns a 500 in its place.
 */
export function checkAgainstRoute<Given extends Occurrence> (occurrence: Given): Given {
  const { request, settings, error, problem, warn } = occurrence
  const isChecked = settings.checkRoutes !== false && inHandler.has(request) && !request.is404
  const violations = read(problem, kViolations)
  const reasons: string[] = Array.isArray(violations) ? violations : []
  const isUndeclared = isChecked && needsDeclaring(occurrence) && !isDeclared(occurrence)
  if (reasons.length === 0 && !isUndeclared) return occurrence

  const name = problem.type === BLANK_TYPE ? problem.status : `${problem.status} ${problem.type}`
  const message = `${request.method} ${request.routeOptions.url ?? '(no route)'} raised ${name}: ` +
    (isUndeclared ? ['the route does not declare it', ...reasons] : reasons).join('; ')
  if (isChecked && settings.checkRoutes === 'fail') {
    return { ...occurrence, error: new Error(message, { cause: error }), problem: CRASH }
  }
  warn(message)
  return occurrence
}

// Any route can crash, run out of time or fail validation.
function needsDeclaring ({ error, problem }: Occurrence): boolean {
  return !(problem.status === 500 && isCoveredByStatus(problem)) &&
    !isHandlerTimeout(error) &&
    read(error, 'validationContext') === undefined &&
    explanationOf(problem) === undefined
}

function isDeclared ({ request, settings, problem }: Occurrence): boolean {
  const { status, type } = problem
  const entry = responseEntryFor(request, status)
  const listed = read(entry, kDeclared) as DeclaredProblem[] | undefined
  // A response that was written by hand does not say which types it stands for.
  if (entry !== undefined && listed === undefined) return true
  if (isCoveredByStatus(problem) && mayHaveLostResponses(request)) return true
  const all = [...listed ?? [], ...request.routeOptions.config.problems ?? [], ...settings.documentation.problems]
  const types = isCoveredByStatus(problem) ? [type, BLANK_TYPE] : [type]
  return all.some((declared) => statusOf(declared) === status && types.includes(typeUriOf(declared)))
}

// An error class of @fastify/error may have a type, but a route cannot declare such a class.
function isCoveredByStatus ({ type, cause }: Problem): boolean {
  return type === BLANK_TYPE || type === typeAndTitleOf(cause)?.type
}
