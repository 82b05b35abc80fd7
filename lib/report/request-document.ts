import type { FastifyRequest } from 'fastify'
import { explanationOf } from '../normalize/from-validation'
import { addMembers, baseDocumentOf, type ProblemDocument } from '../problem/document'
import { A_STRING, type Rule } from '../util/check'
import { isRecord } from '../util/record'
import { isThenable } from '../util/safe-read'
import { truncate } from '../util/text'
import { toUriReference } from '../util/uri'
import { callUserCallback } from '../util/user-callback'
import { describeWithStack, loggedCausesOf } from './describe'
import type { Occurrence } from './occurrence'
import { pathOf } from './request-path'

// With `requestIdHeader`, the client chooses the id.
const MAX_REQUEST_ID_LENGTH = 200

const MEMBERS: Rule = [(value) => isRecord(value) && !isThenable(value), 'an object, and no promise']

// Version 00 has four fields. A later one may add more, and ff is forbidden, as are ids of all zeros.
const TRACEPARENT = /^(?!ff|00.{53}.)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})[\da-f]{16}-[\da-f]{2}(?:-|$)/

interface TracedRequest {
  opentelemetry?: () => { span?: { spanContext: () => { traceId: string } } | null }
}

/** The problem's own document, and what the request and the options add to it. */
export function requestDocument (occurrence: Occurrence): ProblemDocument {
  const { request, settings, error, problem, warn } = occurrence
  const document = baseDocumentOf(problem, instanceOf(occurrence))
  // The entries of a validation problem were just made for this request, in plain JSON, so they need no copy.
  if (explanationOf(problem) === undefined) addMembers(document, problem.extensions, warn)
  else Object.assign(document, problem.extensions)

  if (settings.requestId) document.requestId = truncate(String(request.id), MAX_REQUEST_ID_LENGTH)
  if (settings.traceId) addMembers(document, { traceId: traceIdOf(occurrence) })
  const { extend } = settings
  if (extend !== undefined) {
    const members = callUserCallback('extend', warn, MEMBERS, () => extend({ request, problem, error }))
    addMembers(document, members ?? {}, warn)
  }
  if (settings.debug) {
    addMembers(document, {
      debug: { ...describeWithStack(error), causes: loggedCausesOf(error).map(describeWithStack) }
    })
  }
  return document
}

function instanceOf ({ request, settings: { instance }, warn }: Occurrence): string | undefined {
  if (instance === false) return undefined
  if (instance === true) return pathOf(request)
  const made = callUserCallback('instance', warn, A_STRING, () => instance(request))
  return made === undefined ? pathOf(request) : toUriReference(made)
}

function traceIdOf ({ request, settings: { traceId }, warn }: Occurrence): string | undefined {
  return callUserCallback('traceId', warn, A_STRING, () => {
    if (typeof traceId === 'function') return traceId(request)
    return traceIdOfSpan(request) ?? TRACEPARENT.exec(String(request.headers.traceparent))?.[1]
  })
}

function traceIdOfSpan (request: FastifyRequest): string | undefined {
  const traceId = (request as TracedRequest).opentelemetry?.().span?.spanContext?.().traceId
  // Without a tracer provider, a span's id is all zeros.
  return /[1-9a-f]/.test(traceId ?? '') ? traceId : undefined
}
