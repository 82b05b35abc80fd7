import { tryOr } from './try-or'

const PLAIN_URL_OR_PATH = /^(https?:)?\/[\w./-]*$/
const SCHEME = /^[a-z][a-z\d+.-]*:/i
const COLON_IN_FIRST_SEGMENT = /^[^/?#]*:/
const UP_TO_IP_LITERAL = /^([^/?#]*\/\/)\[[\da-f:.]+\]/i
const NOT_IN_URI = /[^\w.~!$&'()*+,;=:@/?#%-]|%(?![\dA-Fa-f]{2})|#(?=[^#]*#)/gu

export function isUriReference (value: unknown): boolean {
  if (typeof value !== 'string' || value === '') return false
  if (PLAIN_URL_OR_PATH.test(value)) return true
  return value.replace(UP_TO_IP_LITERAL, '$1').search(NOT_IN_URI) === -1 &&
    (SCHEME.test(value) || !COLON_IN_FIRST_SEGMENT.test(value))
}

/** Percent-encodes the characters that a URI cannot contain, and keeps existing escapes. */
export function toUriReference (text: string): string {
  if (isUriReference(text)) return text
  const encoded = text.replace(NOT_IN_URI, (character) =>
    Array.from(new TextEncoder().encode(character), percentEncode).join(''))
  return SCHEME.test(encoded) || !COLON_IN_FIRST_SEGMENT.test(encoded) ? encoded : `./${encoded}`
}

export function percentEncode (byte: number): string {
  return `%${byte.toString(16).toUpperCase().padStart(2, '0')}`
}

/** Resolves a relative URI against a base. An absolute one stays as written, since types are compared as strings. */
export function resolveType (type: string, base: string): string {
  if (SCHEME.test(type)) return type
  return tryOr(() => new URL(type, base).href, type)
}

/** The last part of a URL's path, of a URN or of a fragment, such as `out-of-credit`. */
export function lastSegmentOf (uri: string): string {
  return decodeSafely(uri.replace(/\?[^#]*/, '').split(/[/:#]/).findLast((part) => part !== '') ?? '')
}

/** Text with a broken escape stays as it is. */
export function decodeSafely (text: string): string {
  return tryOr(() => decodeURIComponent(text), text)
}
