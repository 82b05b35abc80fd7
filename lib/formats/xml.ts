import type { ProblemDocument } from '../problem/document'
import { escapeMarkup } from './markup'

// Names use only ASCII, because parsers disagree on which other characters a name may contain.
const NOT_IN_NAME = /^[^A-Za-z_]|[^\w.-]|_(?=x)/g

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'

/** Writes the document as appendix B of RFC 9457 describes. */
export function toXml (document: ProblemDocument): string {
  return `${DECLARATION}\n<problem xmlns="urn:ietf:rfc:7807">${contentOf(document)}</problem>`
}

function contentOf (value: unknown): string {
  if (value === null) return ''
  if (Array.isArray(value)) return value.map((item) => element('i', item)).join('')
  if (typeof value !== 'object') return escapeMarkup(String(value))
  return Object.entries(value).map(([key, member]) => element(nameOf(key), member)).join('')
}

function element (name: string, value: unknown): string {
  return `<${name}>${contentOf(value)}</${name}>`
}

/** `a b` becomes `a_x0020_b`, as in SQL/XML, so that no two keys share a name. */
function nameOf (key: string): string {
  if (key === '') return '_x_'
  return key.replace(NOT_IN_NAME, (unit) => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`)
}
