import type { FastifyRequest } from 'fastify'
import { valueAt } from '../util/json-pointer'
import type { Failure } from '../validation/failure'
import type { RequestPart } from '../validation/request-parts'

const READS_AS = new Map<string, (text: string) => boolean>([
  ['number', (text) => text.trim() !== '' && Number.isFinite(Number(text))],
  ['integer', (text) => /^-?\d+$/.test(text)],
  ['boolean', (text) => text === 'true' || text === 'false']
])

/** Why a value from the query or the path has the wrong type, if the cause is that a URL contains only text. */
export function reasonInUrl (failure: Failure, part: RequestPart, request: FastifyRequest): string | undefined {
  const { keys, params, appMessage } = failure
  if (part.name === 'header' || appMessage !== undefined || keys.length === 0) return undefined
  const types: string[] = String(params?.type ?? '').match(/\w+/g) ?? []
  const value = valueAt(request[part.member], keys)
  // A schema that converts the text would have accepted its type.
  const isConvertible = typeof value === 'string' && types.some((type) => READS_AS.get(type)?.(value))
  if (isConvertible) return 'values in a URL are strings, and the schema does not convert them'
  if (part.name !== 'query' || keys.length > 1 || types.length === 0) return undefined

  // The URL itself is checked, because a parser or a hook can make a list in other ways.
  const { length } = new URLSearchParams(request.url.slice(request.url.indexOf('?') + 1)).getAll(keys[0]!)
  if (types.includes('array')) {
    return typeof value === 'string' && length === 1 ? 'a single value arrives as a string' : undefined
  }
  return Array.isArray(value) && length > 1 && !types.includes('object') ? 'it was given more than once' : undefined
}
