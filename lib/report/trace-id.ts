import type { FastifyRequest } from 'fastify'
import { A_STRING } from '../util/check'
import { callUserCallback } from '../util/user-callback'
import type { Occurrence } from './occurrence'

// Version 00 has four fields. A later one may add more, and ff is forbidden, as are ids of all zeros.
const TRACEPARENT = /^(?!ff|00.{53}.)[\da-f]{2}-(?!0{32})([\da-f]{32})-(?!0{16})[\da-f]{16}-[\da-f]{2}(?:-|$)/

interface TracedRequest {
  opentelemetry?: () => { span?: { spanContext: () => { traceId: string } } | null }
}

export function traceIdOf ({ request, settings: { traceId }, warn }: Occurrence): string | undefined {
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
