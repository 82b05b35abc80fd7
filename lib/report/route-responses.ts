import type { FastifyRequest } from 'fastify'
import { read } from '../util/safe-read'

/** The entry of the route's `schema.response` that Fastify would use for a status. */
export function responseEntryFor (request: FastifyRequest, status: number): unknown {
  const responses = request.routeOptions.schema?.response
  const statusClass = Math.floor(status / 100)
  return [status, `${statusClass}xx`, `${statusClass}XX`, 'default'].map((key) => read(responses, key)).find(Boolean)
}
