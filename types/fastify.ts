import type { Assert } from 'fastify'
import type { DeclaredProblem } from '../lib/defined/declared'
import type { HttpErrors } from '../lib/problem/http-errors'
import type { Problem } from '../lib/problem/problem'
import type { ProblemOptions } from '../lib/problem/problem-options'
import type { StatusByName } from '../lib/problem/status-names'

// If @fastify/sensible is installed, its decorators are kept, so its types must be kept too.
// It is detected by the members that it adds to `Assert`.
type UnlessSensible<Ours, Beside> = 'ok' extends keyof Assert ? Beside : Ours

interface InstanceDecorators {
  /** Makes a problem by the name of its status, as in `throw app.httpErrors.notFound('No order 42')`. */
  httpErrors: HttpErrors
}

type ReplyHelpers<Reply> = {
  [Name in keyof StatusByName]: (detail?: string | Error, options?: ProblemOptions<object>) => Reply
} & {
  /** Sends the problem for a status that is only known at run time. */
  getHttpError: (status: number | `${number}`, detail?: string | Error) => Reply
}

type NewInRfc9110 = 'contentTooLarge' | 'unprocessableContent'

declare module 'fastify' {
  interface Assert {}

  interface FastifyInstance extends UnlessSensible<InstanceDecorators, {}> {}

  interface FastifyReply extends UnlessSensible<
    ReplyHelpers<FastifyReply>,
    Pick<ReplyHelpers<FastifyReply>, NewInRfc9110>
  > {
    /** Sends a problem through the error lifecycle, as in `return reply.problem(new OutOfCredit({ balance }))`. */
    problem(problem: Problem): FastifyReply
  }

  interface FastifyContextConfig {
    /** The defined types and plain statuses that the route can answer with, for OpenAPI and `checkRoutes`. */
    problems?: readonly DeclaredProblem[]
    /** `false` turns the `rewriteReplies` option off for this route. */
    rewriteReplies?: boolean
  }
}
