import type { FastifyInstance, FastifyRequest } from 'fastify'
import { normalize } from '../normalize/normalize'
import { createSettings, type Settings } from '../options/settings'
import { kReport } from '../problem/brands'
import type { ProblemDocument } from '../problem/document'
import { checkAgainstRoute } from '../report/check-routes'
import { isClientAbort } from '../report/client-abort'
import { createWarn, logClientAbort } from '../report/log'
import type { Occurrence } from '../report/occurrence'
import { buildOrUse500, report } from '../report/report'
import { requestDocument } from '../report/request-document'
import { once } from '../util/cache'
import { toProblem } from './to-problem'

// This is loaded on demand, so that apps without translations do not load negotiator.
const loadTranslation = once(() => require('../report/translate') as typeof import('../report/translate'))

/** A Fastify request, whatever its server, logger and type provider are. */
type AnyRequest = Pick<FastifyRequest, 'id' | 'originalUrl' | 'is404'>

type Report = (error: unknown, request: FastifyRequest) => ProblemDocument

/**
 * Handles an error like the error handler, but sends nothing. It applies the options of the request's scope, writes the
 * log line, calls `onProblem`, and returns the document. It does not change the reply, and never throws.
 *
 * @param request If it is `undefined`, the result is a plain 500, and the error is not logged.
 *
 * @example
 * socket.send(JSON.stringify(reportProblem(error, request)))
 */
export function reportProblem (error: unknown, request: AnyRequest | undefined): ProblemDocument {
  try {
    return reportOfScope(request as FastifyRequest)(error, request as FastifyRequest)
  } catch (failure) {
    // This happens only if `request` is not a Fastify request.
    // Then there is no logger, and the app's options are unknown, so the result is a plain 500.
    process.emitWarning(`fastify-problem-json: reportProblem needs a Fastify request: ${failure}`)
    return toProblem(undefined).toJSON()
  }
}

/** Lets `reportProblem` use the scope's settings, also if it comes from another installed copy of this package. */
export function offerReportProblem (app: FastifyInstance, settings: Settings): void {
  Object.assign(app, { [kReport]: reportWith.bind(undefined, settings) })
}

function reportOfScope ({ server }: FastifyRequest): Report {
  return (server as { [kReport]?: Report })[kReport] ?? reportWith.bind(undefined, createSettings({}))
}

function reportWith (settings: Settings, error: unknown, request: FastifyRequest): ProblemDocument {
  const warn = createWarn(request)
  const occurrence = { request, settings, error, problem: normalize(error, { settings, request, warn }), warn }
  if (isClientAbort(request, error)) {
    logClientAbort(request, error)
    return translatedDocument(occurrence)
  }

  const [reported, document] = buildOrUse500(checkAgainstRoute(occurrence), translatedDocument)
  // `onProblem` gets a copy, so that its changes do not reach the client. The same is true for a response.
  report(reported, structuredClone(document))
  return document
}

function translatedDocument (occurrence: Occurrence): ProblemDocument {
  const document = requestDocument(occurrence)
  const { languages } = occurrence.settings
  if (languages !== undefined) loadTranslation().translate(document, languages, occurrence)
  return document
}
