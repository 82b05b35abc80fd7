import { explanationOf } from '../normalize/from-validation'
import { underlyingErrors } from '../problem/causes'
import { addMembers, baseDocumentOf, type ProblemDocument } from '../problem/document'
import { A_STRING, type Rule } from '../util/check'
import { isRecord } from '../util/record'
import { isThenable } from '../util/safe-read'
import { truncate } from '../util/text'
import { toUriReference } from '../util/uri'
import { callUserCallback } from '../util/user-callback'
import { describeWithStack } from './describe'
import type { Occurrence } from './occurrence'
import { pathOf } from './request-path'
import { traceIdOf } from './trace-id'

// With `requestIdHeader`, the client chooses the id.
const MAX_REQUEST_ID_LENGTH = 200

const MEMBERS: Rule = [(value) => isRecord(value) && !isThenable(value), 'an object, and no promise']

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
      debug: { ...describeWithStack(error), causes: underlyingErrors(error).map(describeWithStack) }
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
