import { withoutStack } from '../../problem/stack'

type Issues = ReadonlyArray<{ instancePath?: string | undefined, message?: string | undefined }>

// Comparing strings joins their pieces, and one huge key can stand in this one thousands of times.
const MAX_COMPARED_LENGTH = 10_000

/** Gives the same message as Fastify's own formatter, without the cost of a stack. */
export function schemaErrorFormatter (issues: Issues, part: string): Error {
  const message = stockMessage(issues, part)
  return withoutStack(() => new Error(message))
}

/** Whether Fastify's formatter wrote the message, rather than one of the app's. */
export function isStockMessage (message: string, issues: Issues, part: string): boolean {
  const stock = stockMessage(issues, part)
  return message.length === stock.length && (stock.length > MAX_COMPARED_LENGTH || message === stock)
}

function stockMessage (issues: Issues, part: string): string {
  let text = ''
  for (const { instancePath, message } of issues) {
    text += `${text === '' ? '' : ', '}${part}${instancePath || ''} ${message}`
  }
  return text
}
