import type { FastifyInstance, FastifyReply, FastifySchema } from 'fastify'
import type { Definition } from '../defined/problem-type'
import { CONTENT_SECURITY_POLICY, HTML_TYPE } from '../formats/page'
import type { Settings } from '../options/settings'
import { kDefinition } from '../problem/brands'
import { lastSegmentOf } from '../util/uri'
import { indexPage, typePage } from './pages'

// @fastify/swagger reads `hide`.
const HIDDEN = { schema: { hide: true } as FastifySchema }

export function serveTypePages (app: FastifyInstance, { prefix, types }: NonNullable<Settings['typePages']>): void {
  const base = prefix.replace(/(?<!\/)\/+$/, '')
  const publicBase = app.prefix.replace(/\/$/, '') + base
  const definitions = bySegment(types.map((type) => type[kDefinition]))
  const index = indexPage(definitions, publicBase)
  const pages = new Map<string, string>()
  for (const [segment, definition] of definitions) pages.set(segment, typePage(definition, publicBase || '/'))

  app.get(base || '/', HIDDEN, (_request, reply) => sendPage(reply, index))
  // One route serves all pages, because the router would interpret a `:` or `*` in a type's segment.
  app.get<{ Params: { segment: string } }>(`${base}/:segment`, HIDDEN, ({ params: { segment } }, reply) => {
    const page = segment === '' ? index : pages.get(segment)
    if (page === undefined) reply.callNotFound()
    else sendPage(reply, page)
  })
}

function bySegment (definitions: Definition[]): Map<string, Definition> {
  const found = new Map<string, Definition>()
  for (const definition of definitions) {
    const segment = lastSegmentOf(definition.type)
    const other = found.get(segment) ?? definition
    if (other !== definition) {
      throw new TypeError(
        `fastify-problem-json: options.typePages.types has two types for the page "${segment}": ` +
        `${other.type} and ${definition.type}`
      )
    }
    found.set(segment, definition)
  }
  return found
}

function sendPage (reply: FastifyReply, page: string): void {
  reply
    .type(HTML_TYPE)
    .header('content-security-policy', CONTENT_SECURITY_POLICY)
    .header('x-content-type-options', 'nosniff')
    .send(page)
}
