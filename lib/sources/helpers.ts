import type { FastifyInstance, FastifyReply } from 'fastify'
import { httpErrors } from '../problem/http-errors'
import { isProblem, type Problem } from '../problem/problem'
import { STATUS_BY_NAME, type StatusByName } from '../problem/status-names'
import { check } from '../util/check'

type MakeProblem = (...args: never[]) => Problem

/** Leaves alone a name that is taken, by @fastify/sensible or by a registration further up. */
export function decorateWithHelpers (app: FastifyInstance): void {
  if (!app.hasDecorator('httpErrors')) app.decorate('httpErrors', httpErrors)

  const addHelper = (name: string, makeProblem: MakeProblem): void => {
    if (app.hasReplyDecorator(name)) return
    app.decorateReply(name, function (this: FastifyReply, ...args: never[]) {
      return this.send(makeProblem(...args))
    })
  }
  for (const name of Object.keys(STATUS_BY_NAME)) addHelper(name, httpErrors[name as keyof StatusByName])
  addHelper('getHttpError', httpErrors.getHttpError)
  addHelper('problem', (problem: Problem) => {
    // Fastify would send anything else with status 200.
    check('the argument of reply.problem', problem, [isProblem, 'a Problem'])
    return problem
  })
}
