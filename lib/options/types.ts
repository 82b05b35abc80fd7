import type { FastifyRequest } from 'fastify'
import type { DeclaredProblem } from '../defined/declared'
import type { AnyProblemType, ExtensionsSchema } from '../defined/problem-type'
import type { Mapper } from '../normalize/mappers'
import type { ProblemDocument } from '../problem/document'
import type { Problem } from '../problem/problem'
import type { ValidationMessage } from '../validation/messages'

/** A way to write a problem, chosen by `Accept`. */
export type ProblemFormat = 'json' | 'xml' | 'html' | 'text'

/** The level of a line in the log. */
export type ProblemLogLevel = 'fatal' | 'error' | 'warn' | 'info' | 'debug' | 'trace'

/** The text of one status or type in one language. A member that is left out keeps its original text. */
export interface ProblemTranslation {
  /** Replaces `title`. */
  title?: string | undefined
  /** Replaces `detail`. A function gets the problem's extensions, and may declare a narrower type for them. */
  detail?: string | { detail (extensions: Record<string, unknown>): string | undefined }['detail'] | undefined
}

/** Any object but a promise, which has a `toStringTag`. */
type Members = object & { [Symbol.toStringTag]?: never }

/**
 * The options of the plugin. An invalid value makes registration fail.
 * An unknown key is ignored, with a warning if it looks like a misspelled option.
 * A registration in a child scope inherits its parent's options, except `notFound`, `typePages` and `debug`.
 */
export interface ProblemJsonOptions {
  /** Adds hidden messages, stacks and causes under one `debug` member. Never for production. Default: `false`. */
  debug?: boolean | undefined
  /**
   * Which 4xx errors have their message sent. `'auto'`: those that your code has created, and those that are marked as
   * public by `expose: true`, as a Boom, or by an `FST_` code. `true`: only the marked ones. `false`: all but those of
   * known SDKs and drivers. Default: `'auto'`.
   */
  hideForeignMessages?: boolean | 'auto' | undefined
  /**
   * Chooses the level of a problem's log line. `false` writes no line, and `undefined` keeps the usual level.
   *
   * @example
   * logLevelOf: (problem) => problem.status === 503 ? 'warn' : undefined
   */
  logLevelOf?: ((problem: Problem, request: FastifyRequest) => ProblemLogLevel | false | undefined) | undefined
  /**
   * If it returns `true`, the line of a 4xx gets the thrown value as `err`, with its members and its stack.
   * Choose your own classes, because a library's error may contain a database row or a credential.
   *
   * @example
   * logErrorIf: (error) => error instanceof AppError
   */
  logErrorIf?: ((error: unknown) => boolean) | undefined
  /** The problem for a request that fails its schema. */
  validation?: {
    /** Default: `400`. */
    status?: 400 | 422 | undefined
    /** The most entries in `errors`. The rest are counted in `omittedErrors`. Default: `20`. */
    maxErrors?: number | undefined
    /** A type URI of the app's own. Default: `about:blank`. */
    type?: string | undefined
    /** The title for `type`. Default: the status phrase. */
    title?: string | undefined
    /** The problem's `code`. Default: `FST_ERR_VALIDATION`. */
    code?: string | undefined
    /**
     * Treats a validator's error that escapes a handler, such as that of `schema.parse(body)`, as a failure of the
     * request's body. Default: `false`, since the value may have come from a database.
     */
    thrown?: boolean | undefined
    /** Adds `params` such as `{ limit: 5 }` to entries, for clients that write their own messages. Default: `false`. */
    params?: boolean | undefined
    /**
     * The `detail` of an entry, by language tag and then by `code`. Chosen by `Accept-Language`.
     *
     * @example
     * messages: { de: { required: 'fehlt', minLength: ({ limit }) => `braucht ${limit} Zeichen` } }
     */
    messages?: Record<string, Record<string, ValidationMessage>> | undefined
  } | undefined
  /** Functions that turn errors into problems. They are tried in order, on the error and then on its `cause` chain. */
  mappers?: readonly Mapper[] | undefined
  /**
   * Returns members to add to every document. They cannot replace existing members. The function cannot be async.
   * For a rewritten reply, `error` is named `RewrittenReply`, and its `body` is the original JSON object.
   */
  extend?: ((context: { request: FastifyRequest, problem: Problem, error: unknown }) => Members | undefined) | undefined
  /** Called once for each problem, with the value that was thrown: for metrics and error trackers. Not awaited. */
  onProblem?: ((document: ProblemDocument, context: { request: FastifyRequest, error: unknown }) => unknown) | undefined
  /**
   * `false` leaves `instance` out, and a function returns its value. Default: the request's path, without its query.
   */
  instance?: boolean | ((request: FastifyRequest) => string | undefined) | undefined
  /** Adds the id of the request's log lines as `requestId`. Default: `true`. */
  requestId?: boolean | undefined
  /**
   * Adds `traceId`. `true` takes it from the request's span under `@fastify/otel`, or else from a valid W3C
   * `traceparent` header. Default: `false`.
   */
  traceId?: boolean | ((request: FastifyRequest) => string | undefined) | undefined
  /** The `WWW-Authenticate` value for any 401 that lacks one, such as `Bearer realm="api"`. */
  challenge?: string | undefined
  /** With `false`, the plugin sets no not-found handler, so the app can set its own. Default: `true`. */
  notFound?: boolean | undefined
  /** Answers 405 with `Allow` where the path exists under other methods. Needs `notFound`. Default: `false`. */
  methodNotAllowed?: boolean | undefined
  /** Also turns 4xx and 5xx replies that were sent, not thrown, into problems. Default: `false`. */
  rewriteReplies?: boolean | undefined
  /** The formats that `Accept` chooses from. The first is the fallback. Default: `['json']`. */
  formats?: readonly ProblemFormat[] | undefined
  /**
   * Text by language tag, then by type URI or, for problems without a type, by status. Chosen by `Accept-Language`.
   *
   * @example
   * messages: { de: { 404: { title: 'Nicht gefunden' } } }
   */
  messages?: Record<string, Record<string | number, ProblemTranslation>> | undefined
  /**
   * The user's language, from a cookie or a profile. `Accept-Language` decides if there is no text in that language.
   * A problem that may be cached needs its own `Vary` for the cookie.
   *
   * @example
   * languageOf: (request) => request.user?.language
   */
  languageOf?: ((request: FastifyRequest) => string | undefined) | undefined
  /** Information for OpenAPI and `checkRoutes` that applies to every route in the scope. */
  documentation?: {
    /** Types and statuses that any route in the scope may answer with, such as the 401 of a hook. */
    problems?: readonly DeclaredProblem[] | undefined
    /** A schema of the members that `extend` adds. */
    members?: ExtensionsSchema | undefined
    /**
     * Promises that every problem with a type is declared. Then `transformProblems` writes a spec in which generated
     * clients can tell the problems apart by `type`. Default: `false`.
     */
    exact?: boolean | undefined
  } | undefined
  /** Serves an index at `prefix`, and below it a page for each type, at the last segment of its URI. */
  typePages?: { prefix: string, types: readonly AnyProblemType[] } | undefined
  /**
   * Checks that a route declares each problem that its handler throws. `'warn'` logs a violation, and is safe in
   * production. `'fail'` answers a violation with a 500, and is for development and tests. Default: `false`.
   */
  checkRoutes?: false | 'warn' | 'fail' | undefined
}
