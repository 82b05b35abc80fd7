import type { FastifyRequest } from 'fastify'
import { isRecord } from '../util/record'
import { read } from '../util/safe-read'
import { percentEncode } from '../util/uri'

const MAX_LENGTH = 1000

const NEEDS_CLEANING = /[^\w.~!$&'()*+,=:@/-]|^\/\/|^[^/]/
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/]*/i
const NOT_IN_PATH = /[^\w.~!$&'()*+,;=:@/%-]|%(?![\dA-Fa-f]{2})/g

/**
 * The path that the client asked for, as a URI reference that resolves to this server.
 * The query is left out, because it may contain tokens.
 */
export function pathOf (request: FastifyRequest): string {
  const { originalUrl } = request
  const queryStart = originalUrl.indexOf('?')
  const target = queryStart === -1 ? originalUrl : originalUrl.slice(0, queryStart)
  if (target.length <= MAX_LENGTH && !NEEDS_CLEANING.test(target)) return target

  const path = target.split(endsAtSemicolon(request) ? /[#;]/ : '#', 1)[0]!.replace(ORIGIN, '')
  // Node reads each byte of the target as one character.
  const encoded = path.slice(0, MAX_LENGTH).replace(NOT_IN_PATH, (byte) => percentEncode(byte.charCodeAt(0)))
  const truncated = encoded.slice(0, MAX_LENGTH).replace(/%.?$/, '')
  // `//example.com` would name another host.
  if (truncated.startsWith('//')) return `/.${truncated}`
  return truncated.startsWith('/') ? truncated : `/${truncated}`
}

/**
 * The path for the log. A path may contain a token that the app redacts, so the route's pattern is logged instead.
 * An unknown route has no pattern, and Fastify logs its path anyway.
 */
export function loggedPathOf (request: FastifyRequest): string | undefined {
  if (!request.is404) return request.routeOptions.url
  // A path that the router refused has no parameters, and after `callNotFound()` they are those of a route.
  const { params } = request
  const isUnknownRoute = isRecord(params) && Object.keys(params).every((name) => name === '*')
  return isUnknownRoute ? pathOf(request) : undefined
}

function endsAtSemicolon ({ server: { initialConfig } }: FastifyRequest): boolean {
  const places = [initialConfig, read(initialConfig, 'routerOptions')]
  return places.some((options) => read(options, 'useSemicolonDelimiter') === true)
}
