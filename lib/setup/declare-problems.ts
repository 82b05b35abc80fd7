import type { FastifyInstance } from 'fastify'
import { checkDeclared, type DeclaredProblem } from '../defined/declared'
import { problemsOfRoute } from '../schema/route-annotation'
import { check, type Rule } from '../util/check'
import { read } from '../util/safe-read'

const A_SCOPE: Rule = [(value) => typeof read(value, 'addHook') === 'function', 'a Fastify instance']

/** A Fastify instance, whatever its server, logger and type provider are. */
interface Scope {
  addHook: unknown
}

/**
 * Adds types and statuses to `config.problems` of every route that the scope or its children declare after this call.
 *
 * @example
 * scope.addHook('onRequest', authenticate)
 * declareProblems(scope, [401])
 */
export function declareProblems (scope: Scope, problems: readonly DeclaredProblem[]): void {
  check('the scope of declareProblems', scope, A_SCOPE)
  checkDeclared('the problems of declareProblems', problems)
  const app = scope as FastifyInstance
  app.addHook('onRoute', (route) => {
    // This is a copy, because routes may share one config object.
    route.config = { ...route.config, problems: [...new Set([...problemsOfRoute(route), ...problems])] }
  })
}
