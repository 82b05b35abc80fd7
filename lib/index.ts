import type { FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import '../types/fastify'
import type { DeclaredProblem } from './defined/declared'
import { defineProblem } from './defined/define-problem'
import type { AnyProblemType, ProblemDefinition, ProblemType } from './defined/problem-type'
import { mapError, type Mapper, statusFromMessage, statusFromTokenError } from './normalize/mappers'
import { relayProblem } from './normalize/relay'
import type { ProblemFormat, ProblemJsonOptions, ProblemLogLevel, ProblemTranslation } from './options/types'
import { install } from './plugin'
import { assert, attempt, must } from './problem/assertions'
import type { ProblemDocument } from './problem/document'
import { httpErrors, type HttpErrors } from './problem/http-errors'
import { isProblem, Problem } from './problem/problem'
import type { ProblemOptions } from './problem/problem-options'
import { declareProblems } from './setup/declare-problems'
import { reportProblem } from './sources/report-problem'
import { serverOptions } from './sources/server-options'
import { toProblem } from './sources/to-problem'
import type { ValidationIssue } from './validation/adapters/app-issues'
import type { ValidationEntry } from './validation/entries'
import type { ValidationParams } from './validation/failure'
import type { ValidationMessage } from './validation/messages'
import { validationError } from './validation/validation-error'

/**
 * Answers thrown errors, validation failures, crashes and 404s with RFC 9457 problem documents.
 * It covers every route of the scope that registers it, and of that scope's children.
 *
 * @example
 * await app.register(problemJson, { validation: { status: 422 } })
 */
async function problemJson (app: FastifyInstance, options: ProblemJsonOptions): Promise<void> {
  install(app, options)
}

declare namespace problemJson {
  export {
    problemJson as default,
    problemJson,
    serverOptions,
    Problem,
    isProblem,
    toProblem,
    reportProblem,
    relayProblem,
    declareProblems,
    httpErrors,
    defineProblem,
    assert,
    must,
    attempt,
    mapError,
    statusFromMessage,
    statusFromTokenError,
    validationError
  }
  export type {
    AnyProblemType, DeclaredProblem, HttpErrors, Mapper, ProblemDefinition, ProblemDocument, ProblemFormat,
    ProblemJsonOptions, ProblemLogLevel, ProblemOptions, ProblemTranslation, ProblemType, ValidationEntry,
    ValidationIssue, ValidationMessage, ValidationParams
  }
}

// Node finds the named exports for `import` by looking for assignments of exactly this form.
module.exports = fastifyPlugin(problemJson, { name: 'fastify-problem-json', fastify: '5.x' })
module.exports.default = problemJson
module.exports.problemJson = problemJson
module.exports.serverOptions = serverOptions
module.exports.Problem = Problem
module.exports.isProblem = isProblem
module.exports.toProblem = toProblem
module.exports.reportProblem = reportProblem
module.exports.relayProblem = relayProblem
module.exports.declareProblems = declareProblems
module.exports.httpErrors = httpErrors
module.exports.defineProblem = defineProblem
module.exports.assert = assert
module.exports.must = must
module.exports.attempt = attempt
module.exports.mapError = mapError
module.exports.statusFromMessage = statusFromMessage
module.exports.statusFromTokenError = statusFromTokenError
module.exports.validationError = validationError

export = problemJson
