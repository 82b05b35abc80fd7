import { errorWithoutStack } from '../problem/stack'
import { read, readString } from '../util/safe-read'

type Issues = ReadonlyArray<{ instancePath?: string | undefined, message?: string | undefined }>

/** On an error of `schemaErrorFormatter`: the message as it was made. */
const kStockMessage = Symbol('fastify-problem-json.stockMessage')

// Reading a concatenated string makes V8 flatten it, and one huge key can appear in this message thousands of times.
const MAX_READ_LENGTH = 10_000

/** Gives the same message as Fastify's own formatter, without the cost of a stack. */
export function schemaErrorFormatter (issues: Issues, part: string): Error {
  let message = ''
  for (const issue of issues) message += pieceOf(issue, part, message === '')
  const error: Error & { [kStockMessage]?: string } = errorWithoutStack(message)
  error[kStockMessage] = message
  return error
}

/** Whether Fastify's formatter wrote the message, rather than one of the app's. */
export function hasStockMessage (error: unknown, list: unknown[], part: string): boolean {
  const message = readString(error, 'message') ?? ''
  if (message === read(error, kStockMessage)) return true
  if (message.length > MAX_READ_LENGTH) return message.length === stockLength(list as Issues, part)
  let offset = 0
  for (const issue of list as Issues) {
    const piece = pieceOf(issue, part, offset === 0)
    if (!message.startsWith(piece, offset)) return false
    offset += piece.length
  }
  return offset === message.length
}

function stockLength (issues: Issues, part: string): number {
  const fixedLength = ', '.length + part.length + ' '.length
  let length = -', '.length
  for (const issue of issues) length += fixedLength + (issue.instancePath ?? '').length + String(issue.message).length
  return length
}

function pieceOf (issue: Issues[number] | undefined, part: string, isFirst: boolean): string {
  return `${isFirst ? '' : ', '}${part}${issue?.instancePath || ''} ${issue?.message}`
}
