import type { FastifyRequest } from 'fastify'
import { read } from '../util/safe-read'

/** The entry of the route's `schema.response` that Fastify would use for a status. */
export function responseEntryFor (request: FastifyRequest, status: number): unknown {
  const responses = request.routeOptions.schema?.response
  const statusClass = Math.floor(status / 100)
  return [status, `${statusClass}xx`, `${statusClass}XX`, 'default'].map((key) => read(responses, key)).find(Boolean)
}

/**
 * fastify-openapi-glue drops each response that has only a description, unless it is given `addEmptySchema`.
 * Then nothing on the route shows which statuses its spec has.
 */
export function mayHaveLostResponses ({ server, routeOptions: { schema } }: FastifyRequest): boolean {
  const isFromGlue = server.pluginName === 'generateRoutes' && read(schema, 'operationId') !== undefined
  return isFromGlue && !Object.values(schema!.response ?? {}).some((entry) => Object.keys(entry).length === 0)
}
