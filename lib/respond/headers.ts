import { validateHeaderName, validateHeaderValue } from 'node:http'
import type { FastifyReply } from 'fastify'
import type { Answer } from '../report/occurrence'

// These describe or replace a body, and the only body now is the document.
const BODY_HEADERS = /^(transfer-encoding|trailer|(repr-)?digest|x-sendfile|x-accel-redirect)$/

/** These headers were set for the response that failed, so they are removed. A problem may set its own. */
export const CACHE_AND_REDIRECT_HEADERS =
  /(^|-)cache-control$|^(surrogate-control|expires|x-accel-expires|age|location|refresh)$/

// RFC 9113, section 8.2.2. Node throws on them.
const CONNECTION_HEADERS = /^(connection|keep-alive|proxy-connection|upgrade|http2-settings|te)$/

/** Removes the reply's headers that do not apply to a problem, and adds the problem's own headers. */
export function prepareHeaders (answer: Answer): void {
  const { reply, problem, settings } = answer
  const earlier = reply.getHeaders()
  for (const name in earlier) {
    const value = isForFailedResponse(name, problem.status) ? undefined : toSendableValue(name, earlier[name], answer)
    if (value === earlier[name]) continue
    removeHeader(reply, name)
    if (value !== undefined) reply.header(name, value)
  }

  reply.header('cache-control', 'no-store')
  for (const given in problem.headers) {
    const name = given.toLowerCase()
    const value = toSendableValue(name, problem.headers[given], answer)
    if (value === undefined) continue
    if (name === 'vary') addVary(reply, String(value))
    else if (name === 'set-cookie') addCookies(reply, value)
    else reply.header(name, value)
  }

  reply.header('x-content-type-options', 'nosniff')
  if (problem.status === 401 && settings.challenge !== undefined && !reply.hasHeader('www-authenticate')) {
    reply.header('www-authenticate', settings.challenge)
  }
}

export function addVary (reply: FastifyReply, fields: string): void {
  const all = `${reply.getHeader('vary') ?? ''},${fields}`.split(',').map((field) => field.trim()).filter(Boolean)
  const unique = new Map(all.map((field) => [field.toLowerCase(), field]))
  reply.header('vary', unique.has('*') ? '*' : [...unique.values()].join(', '))
}

function isForFailedResponse (name: string, status: number): boolean {
  // A 409 may point at the record that already exists.
  return name === 'location' ? status !== 409 : CACHE_AND_REDIRECT_HEADERS.test(name)
}

function removeHeader (reply: FastifyReply, name: string): void {
  reply.removeHeader(name)
  // Older releases of Fastify 5 leave it on the raw response.
  reply.raw.removeHeader(name)
}

// Cookies on the reply would hide those on the raw response.
function addCookies (reply: FastifyReply, cookies: string | string[]): void {
  const all = [reply.getHeader('set-cookie') ?? [], cookies].flat()
  removeHeader(reply, 'set-cookie')
  reply.header('set-cookie', all)
}

/** The value in a form that Node can send on this connection, or `undefined` if the header must be dropped. */
function toSendableValue (
  name: string,
  value: unknown,
  { request, problem, warn }: Answer
): string | string[] | undefined {
  if (value === undefined || value === null) return undefined
  if (describesOtherBody(name, problem.status)) return undefined
  const isHttp2 = request.raw.httpVersionMajor === 2
  if (isHttp2 && CONNECTION_HEADERS.test(name)) return undefined

  try {
    validateHeaderName(name)
    if (!Array.isArray(value)) return checkedValue(name, value)
    const values = value.map((one) => checkedValue(name, one))
    // On HTTP/2, Node throws if it gets an array for a header that allows only one value.
    return isHttp2 && name !== 'set-cookie' ? values.join(', ') : values
  } catch (error) {
    warn(`The header ${JSON.stringify(name)} was left out of the problem`, error)
    return undefined
  }
}

function describesOtherBody (name: string, status: number): boolean {
  if (name === 'content-range') return status !== 416
  // These tell the client the current version, with which it can try again.
  if (name === 'etag' || name === 'last-modified') return status !== 412
  if (name.startsWith('content-')) return !name.startsWith('content-security-policy')
  return BODY_HEADERS.test(name)
}

function checkedValue (name: string, value: unknown): string {
  const text = `${value}`
  validateHeaderValue(name, text)
  return text.trim()
}
