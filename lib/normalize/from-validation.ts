import type { FastifyRequest } from 'fastify'
import type { Schema } from '../defined/json-schema'
import { Problem } from '../problem/problem'
import { read, readString } from '../util/safe-read'
import { oneLine, truncate } from '../util/text'
import { entriesOf, entryOf, type ValidationEntry } from '../validation/entries'
import type { Input } from '../validation/failure'
import { isStockMessage } from '../validation/stock-message'
import { CRASH, MAX_MESSAGE_LENGTH, ownStatusOf } from './foreign'
import { isValidatorCrash } from './validator-crash'

export interface ValidationSettings {
  status: number
  maxErrors: number
  type?: string | undefined
  title?: string | undefined
}

export const DEFAULT_VALIDATION: ValidationSettings = { status: 400, maxErrors: 20 }

interface Part {
  /** Its name in `errors`, which is OpenAPI's. */
  name: ValidationEntry['in']
  member: 'body' | 'query' | 'params' | 'headers'
}

/** By the name that a part has in a route's schema. */
export const PARTS: ReadonlyMap<string, Part> = new Map([
  ['body', { name: 'body', member: 'body' }],
  ['querystring', { name: 'query', member: 'query' }],
  ['params', { name: 'path', member: 'params' }],
  ['headers', { name: 'header', member: 'headers' }]
])

export function fromValidation (
  error: unknown,
  settings: ValidationSettings,
  request?: FastifyRequest
): Problem | undefined {
  const context = readString(error, 'validationContext') ?? ''
  const part = PARTS.get(context)
  if (part === undefined) return undefined
  // Fastify gives the error of a validator that crashed the status 500.
  const status = ownStatusOf(error) ?? 400
  if (status >= 500) return undefined
  if (isValidatorCrash(error, context, request)) return CRASH

  const { detail, extensions } = explain(error, context, part, settings, request)
  const code = readString(error, 'code')
  if (status !== 400) return new Problem(status, detail, { code, extensions, cause: error })
  return new Problem(settings.status, detail, {
    type: settings.type,
    title: settings.title,
    code,
    extensions,
    cause: error
  })
}

function explain (
  error: unknown, context: string, part: Part, { maxErrors }: ValidationSettings, request?: FastifyRequest
): { detail: string, extensions: { errors: ValidationEntry[], omittedErrors?: number } } {
  const message = readString(error, 'message') ?? ''
  const ownMessage = (): string => oneLine(truncate(message, MAX_MESSAGE_LENGTH))
  try {
    // An `$async` schema throws Ajv's own error, which never meets the formatter.
    const isAsyncAjv = read(error, 'ajv') === true
    const issues = read(error, isAsyncAjv ? 'errors' : 'validation') as Parameters<typeof entriesOf>[0]
    const { entries, total } = entriesOf(issues, part.name, inputOf(request, context, part), maxErrors)
    const summary = summarize(entries[0]!, total)
    return {
      detail: isAsyncAjv || isStockMessage(message, issues, context) ? summary : ownMessage(),
      extensions:
        total > entries.length ? { errors: entries, omittedErrors: total - entries.length } : { errors: entries }
    }
  } catch {
    // A custom validator owes no list of issues, and no shape for them. Its message is all there is.
    const detail = ownMessage()
    return { detail, extensions: { errors: [entryOf({ keys: [], keyword: 'invalid', detail }, part.name)] } }
  }
}

function summarize (first: ValidationEntry, total: number): string {
  return `${first.in}${first.pointer.slice(1)} ${first.detail}${total > 1 ? ` (and ${total - 1} more)` : ''}`
}

function inputOf (request: FastifyRequest | undefined, context: string, part: Part): Input {
  return {
    data: request?.[part.member],
    schema: () => read(request?.routeOptions.schema, context) as Schema | undefined
  }
}
