export interface RequestPart {
  /** Its name in `errors`, which is OpenAPI's. */
  name: 'body' | 'query' | 'path' | 'header'
  /** Its name in a route's schema, and in Fastify's `validationContext`. */
  context: 'body' | 'querystring' | 'params' | 'headers'
  /** Its name on the request. */
  member: 'body' | 'query' | 'params' | 'headers'
}

export const BODY_PART: RequestPart = { name: 'body', context: 'body', member: 'body' }

export const REQUEST_PARTS: readonly RequestPart[] = [
  BODY_PART,
  { name: 'query', context: 'querystring', member: 'query' },
  { name: 'path', context: 'params', member: 'params' },
  { name: 'header', context: 'headers', member: 'headers' }
]
