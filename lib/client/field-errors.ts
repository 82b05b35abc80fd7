import { keysOfFragment } from '../util/json-pointer'
import { isRecord } from '../util/record'

/**
 * The messages of a validation problem by field, as form libraries expect them.
 * Messages about the whole value are under `''`.
 *
 * @example
 * fieldErrors(problem) // { 'items.0.name': ['is required'] }
 */
export function fieldErrors (problem: unknown): Record<string, string[]> {
  const entries: unknown[] = isRecord(problem) && Array.isArray(problem.errors) ? problem.errors : []
  const messagesByField = new Map<string, string[]>()
  for (const { pointer, detail } of entries.filter(isRecord)) {
    if (typeof pointer !== 'string' || typeof detail !== 'string') continue
    const field = keysOfFragment(pointer).join('.')
    const messages = messagesByField.get(field) ?? []
    messages.push(detail)
    messagesByField.set(field, messages)
  }
  // Unlike an assignment, this makes `__proto__` an ordinary key.
  return Object.fromEntries(messagesByField)
}
