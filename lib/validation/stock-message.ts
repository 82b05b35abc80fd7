import { errorWithoutStack } from '../problem/stack'

type Issues = ReadonlyArray<{ instancePath?: string | undefined, message?: string | undefined }>

// Reading a string joins its pieces, and one huge key can stand in this one thousands of times.
const MAX_READ_LENGTH = 10_000

/** Gives the same message as Fastify's own formatter, without the cost of a stack. */
export function schemaErrorFormatter (issues: Issues, part: string): Error {
  let message = ''
  for (const issue of issues) message += pieceOf(issue, part, message === '')
  return errorWithoutStack(message)
}

/** Whether Fastify's formatter wrote the message, rather than one of the app's. */
export function isStockMessage (message: string, list: unknown[], part: string): boolean {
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
