import { errorWithoutStack } from '../problem/stack'

type Issues = ReadonlyArray<{ instancePath?: string | undefined, message?: string | undefined }>

// Reading a string joins its pieces, and one huge key can stand in this one thousands of times.
const MAX_READ_LENGTH = 10_000

/** Gives the same message as Fastify's own formatter, without the cost of a stack. */
export function schemaErrorFormatter (issues: Issues, part: string): Error {
  let message = ''
  for (const issue of issues) {
    message += `${message === '' ? '' : ', '}${part}${issue.instancePath || ''} ${issue.message}`
  }
  return errorWithoutStack(message)
}

/** Whether Fastify's formatter wrote the message, rather than one of the app's. */
export function isStockMessage (message: string, list: unknown[], part: string): boolean {
  const issues = list as Issues
  let length = -', '.length
  for (const issue of issues) {
    length +=
      part.length + (issue?.instancePath ?? '').length + ' '.length + String(issue?.message).length + ', '.length
  }
  if (message.length !== length) return false
  return length > MAX_READ_LENGTH || (message.startsWith(part) && message.endsWith(String(issues.at(-1)?.message)))
}
