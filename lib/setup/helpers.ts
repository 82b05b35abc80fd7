import type { FastifyInstance, FastifyReply } from 'fastify'
import { httpErrors } from '../problem/http-errors'
import { isProblem, type Problem } from '../problem/problem'
import { STATUS_BY_NAME, type StatusByName } from '../problem/status-names'
import { check } from '../util/check'
import { decorateReplyWithDefaults, decorateWithDefault } from './default-decorators'

type MakeProblem = (...args: never[]) => Problem

export function decorateWithHelpers (app: FastifyInstance): void {
  const makers = new Map<string, MakeProblem>([['getHttpError', httpErrors.getHttpError], ['problem', checkProblem]])
  for (const name of Object.keys(STATUS_BY_NAME)) makers.set(name, httpErrors[name as keyof StatusByName])

  const helpers = new Map<string, unknown>()
  for (const [name, makeProblem] of makers) {
    helpers.set(name, function (this: FastifyReply, ...args: never[]) {
      return this.send(makeProblem(...args))
    })
  }
  decorateWithDefault(app, 'httpErrors', httpErrors)
  decorateReplyWithDefaults(app, helpers)
}

// Fastify would send anything else with status 200.
function checkProblem (problem: Problem): Problem {
  check('the argument of reply.problem', problem, [isProblem, 'a Problem'])
  return problem
}
