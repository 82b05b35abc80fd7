import { isHttpClientError } from '../libraries/upstream'
import { isError, read } from '../util/safe-read'

// The error of an HTTP client keeps the request that failed, with its credentials. These functions remove that from
// what is logged. They never add or move a member, because the app's `redact` paths would miss it.

const REQUEST = /^(config|options|request(Config|Options)?|req)$/
const KEPT_OF_REQUEST = /^(method|url|uri|baseURL|prefixUrl|host|path)$/
const DROPPED = /^(request(Body|Headers)\w*|query|variables|auth(orization)?|(set-)?cookie)$/i
const RECEIVED_BODY = /^(data|body|text|errors?|raw(Data|Error)|responseBody)$/
const URL_MEMBER = /^(url|uri|path|baseURL|prefixUrl)$/
const URL_IN_TEXT = /\bhttps?:\/\/\S+/g
const MAX_DEPTH = 8
const MAX_ERRORS = 1000

/** Removes the query and the credentials of each URL in the text. */
export function withoutQueries (text: string): string {
  return text.replace(URL_IN_TEXT, withoutQuery)
}

/** The thrown value itself, or a copy if it is or contains the error of an HTTP client. A getter may throw. */
export function withoutRequests (thrown: unknown): unknown {
  // The loop also visits the values that it adds. A set has no duplicates, so a cycle cannot make it endless.
  const all = new Set([thrown])
  for (const value of all) {
    if (isHttpClientError(value)) return copyErrors(thrown, new Set())
    if (all.size > MAX_ERRORS || !hasErrors(value)) continue
    for (const member of [read(value, 'cause'), read(value, 'errors'), ...Object.values(value)]) {
      if (typeof member === 'object') all.add(member)
    }
  }
  return thrown
}

function copyErrors (value: unknown, seen: Set<object>): unknown {
  if (isHttpClientError(value)) return trim(value as object, '', 0, new Set())
  if (!hasErrors(value)) return value
  if (seen.has(value) || seen.size > MAX_ERRORS) return undefined
  seen.add(value)
  return copyOf(value, membersOf(value).map(([name, member]) => [name, copyErrors(member, seen)]))
}

function hasErrors (value: unknown): value is object {
  return isError(value) || (Array.isArray(value) && value.some(isError))
}

function trim (original: object, ownName: string, depth: number, seen: Set<object>): unknown {
  if (depth > MAX_DEPTH || seen.has(original)) return undefined
  seen.add(original)
  const value: unknown = isError(original) || !('toJSON' in original) ? original : (original as Date).toJSON()
  if (typeof value !== 'object' || value === null) return trimMember(ownName, value, depth, seen)
  const isRequest = REQUEST.test(ownName)
  if (isStream(value) && !isRequest) return undefined
  const members = membersOf(value).filter(([name]) => isRequest ? KEPT_OF_REQUEST.test(name) : !DROPPED.test(name))
  return copyOf(value, members.map(([name, member]) => [name, trimMember(name, member, depth + 1, seen)]))
}

function trimMember (name: string, member: unknown, depth: number, seen: Set<object>): unknown {
  if (typeof member === 'string') {
    if (RECEIVED_BODY.test(name)) return member
    return URL_MEMBER.test(name) ? withoutQuery(member) : withoutQueries(member)
  }
  if (typeof member === 'function') return undefined
  if (typeof member !== 'object' || member === null || ArrayBuffer.isView(member)) return member
  const isBody = RECEIVED_BODY.test(name) &&
    ![member, ...Object.values(member)].some((part) => isStream(part) || isError(part))
  return isBody ? member : trim(member, name, depth, seen)
}

function withoutQuery (url: string): string {
  return url.split(/[?#]/, 1)[0]!.replace(/^(\w+:\/\/)[^/]*@/, '$1')
}

function isStream (value: unknown): boolean {
  return typeof read(value, 'pipe') === 'function'
}

/** The members that a logger reads. */
function membersOf (value: object): Array<[string, unknown]> {
  const names = new Set(isError(value) ? ['name', 'message', 'stack', 'cause', 'errors'] : [])
  for (const name in value) names.add(name)
  return [...names].filter((name) => name in value).map((name) => [name, read(value, name)])
}

/** The copy of an error keeps its class, and a member that was not enumerable stays so. */
function copyOf (original: object, members: Array<[string, unknown]>): object {
  if (Array.isArray(original)) return members.filter(([name]) => /^\d+$/.test(name)).map(([, member]) => member)
  const copy = isError(original) ? Object.create(Object.getPrototypeOf(original)) : {}
  for (const [name, value] of members) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(original, name)
    Object.defineProperty(copy, name, { value, enumerable, writable: true, configurable: true })
  }
  return copy
}
