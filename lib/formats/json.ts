import type { ProblemDocument } from '../problem/document'
import { isRecord } from '../util/record'
import type { ValidationEntry } from '../validation/entries'

// Quotes, backslashes, control characters and surrogates.
const NEEDS_ESCAPE = /[^\x20\x21\x23-\x5b\x5d-\ud7ff\ue000-\uffff]/

// `type`, `title` and `status`, with which every document begins.
const HEAD_LENGTH = 3

const PREFIX_BY_NAME = new Map(['detail', 'instance', 'code', 'requestId'].map((name) => [name, `,"${name}":"`]))

const ENTRY_MEMBERS = ['detail', 'pointer', 'in', 'code']

/** The start of the last JSON text for each status. Most documents with the same status start with the same text. */
const heads = new Map<number, { type: string, title: string, text: string }>()

/** The same text as `JSON.stringify` gives. For the usual members, joining strings takes half as long. */
export function toJsonText (document: ProblemDocument): string {
  const names = Object.keys(document)
  // JavaScript orders an integer key, such as "0", before all other keys.
  if (names[0] !== 'type') return JSON.stringify(document)

  let text = headOf(document)
  for (let index = HEAD_LENGTH; index < names.length; index++) text += memberOf(names[index]!, document[names[index]!])
  return `${text}}`
}

function headOf ({ type, title, status }: ProblemDocument): string {
  let head = heads.get(status)
  if (head?.type !== type || head.title !== title) {
    head = { type, title, text: JSON.stringify({ type, title, status }).slice(0, -1) }
    heads.set(status, head)
  }
  return head.text
}

function memberOf (name: string, value: unknown): string {
  const prefix = PREFIX_BY_NAME.get(name)
  if (prefix !== undefined && typeof value === 'string') return `${prefix}${escape(value)}"`
  if (name === 'errors' && Array.isArray(value) && value.length === 1 && isEntry(value[0])) {
    return `,"errors":[${entryText(value[0])}]`
  }
  const json: string | undefined = JSON.stringify(value)
  return json === undefined ? '' : `,"${escape(name)}":${json}`
}

function isEntry (value: unknown): value is ValidationEntry {
  if (!isRecord(value)) return false
  const names = Object.keys(value)
  return names.length === ENTRY_MEMBERS.length &&
    ENTRY_MEMBERS.every((name, index) => names[index] === name && typeof value[name] === 'string')
}

function entryText ({ detail, pointer, in: part, code }: ValidationEntry): string {
  return `{"detail":"${escape(detail)}","pointer":"${escape(pointer)}","in":"${escape(part)}","code":"${escape(code)}"}`
}

function escape (text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text).slice(1, -1) : text
}
