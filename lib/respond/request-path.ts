import type { FastifyRequest } from 'fastify'
import { read } from '../problem/untrusted'
import { percentEncode } from '../problem/uri'

const MAX_LENGTH = 1000

const NEEDS_CARE = /[^\w.~!$&'()*+,=:@/-]|^\/\/|^[^/]/
const ORIGIN = /^[a-z][a-z\d+.-]*:\/\/[^/]*/i
const NOT_IN_PATH = /[^\w.~!$&'()*+,;=:@/%-]|%(?![\dA-Fa-f]{2})/g

/** The path that the client asked for, as a URI reference that resolves to this server. A query may hold tokens, so it goes. */
export function pathOf (request: FastifyRequest): string {
  const target = request.originalUrl
  if (target.length <= MAX_LENGTH && !NEEDS_CARE.test(target)) return target

  const path = target.split(endsAtSemicolon(request) ? /[?#;]/ : /[?#]/, 1)[0]!.replace(ORIGIN, '')
  // Node reads each byte of the target as one character.
  const encoded = path.slice(0, MAX_LENGTH).replace(NOT_IN_PATH, (byte) => percentEncode(byte.charCodeAt(0)))
  const clipped = encoded.slice(0, MAX_LENGTH).replace(/%.?$/, '')
  // `//example.com` would name another host.
  if (clipped.startsWith('//')) return `/.${clipped}`
  return clipped.startsWith('/') ? clipped : `/${clipped}`
}

function endsAtSemicolon ({ server: { initialConfig } }: FastifyRequest): boolean {
  return [initialConfig, read(initialConfig, 'routerOptions')].some((options) => read(options, 'useSemicolonDelimiter') === true)
}
