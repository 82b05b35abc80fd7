import { withoutStack } from '../problem/stack'

type Issues = ReadonlyArray<{ instancePath?: string | undefined, message?: string | undefined }>

// Reading a string joins its pieces, and one huge key can stand in this one thousands of times.
const MAX_COMPARED_LENGTH = 10_000

/** Gives the same message as Fastify's own formatter, without the cost of a stack. */
export function schemaErrorFormatter (issues: Issues, part: string): Error {
  const message = stockMessage(issues, part)
  return withoutStack(() => new Error(message))
}

/** Whether Fastify's formatter wrote the message, rather than one of the app's. */
export function isStockMessage (message: string, issues: Issues, part: string): boolean {
  if (message.length <= MAX_COMPARED_LENGTH) return message === stockMessage(issues, part)
  let length = -', '.length
  for (const issue of issues) {
    length += part.length + (issue.instancePath ?? '').length + String(issue.message).length + ' , '.length
  }
  return message.length === length
}

function stockMessage (issues: Issues, part: string): string {
  let text = ''
  for (const { instancePath, message } of issues) {
    text += `${text === '' ? '' : ', '}${part}${instancePath || ''} ${message}`
  }
  return text
}
