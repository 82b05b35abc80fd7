import type { Failure, Input } from './failure'

// Enough of a value to know it by, and enough of a message to cover what an entry shows of it.
const VALUE_PREFIX_LENGTH = 12
const MESSAGE_PREFIX_LENGTH = 300

// A shorter value, such as 1, turns up in messages by chance. It counts only in quotes.
const MIN_UNQUOTED_LENGTH = 4

const PARAMS_FROM_SCHEMA = ['allowedValue', 'allowedValues', 'limit', 'pattern', 'format', 'multipleOf'] as const

const valuesByInput = new WeakMap<Input, Set<string>>()

/** Whether a parameter of the failure is a value that the request holds. */
export function hasSubmittedParam ({ keyword, params = {} }: Failure, input: Input): boolean {
  // With nothing to compare, the one keyword that is mostly used to repeat a password goes unnamed.
  if (input.data === undefined) return keyword === 'const'
  return PARAMS_FROM_SCHEMA.some((name) => params[name] !== undefined && isSubmitted(params[name], input))
}

export function isSubmitted (value: unknown, input: Input): boolean {
  const submitted = valuesByInput.get(input) ?? new Set(scalarsIn(input.data))
  valuesByInput.set(input, submitted)
  return scalarsIn(value).every((scalar) => submitted.has(scalar))
}

/** Whether a message of unknown origin repeats the value, or anything inside it. */
export function quotesValue (message: string, value: unknown): boolean {
  const text = message.slice(0, MESSAGE_PREFIX_LENGTH)
  return scalarsIn(value).some((scalar) => {
    if (scalar.length < MIN_UNQUOTED_LENGTH) return ['"', "'", '`'].some((mark) => text.includes(mark + scalar + mark))
    const prefix = scalar.slice(0, VALUE_PREFIX_LENGTH)
    return text.includes(prefix) || text.includes(JSON.stringify(prefix).slice(1, -1))
  })
}

/** Every string, number and boolean at any depth, as text. */
function scalarsIn (root: unknown): string[] {
  const scalars: string[] = []
  // A set grows while it is read, and ends a cycle.
  const values = new Set([root])
  for (const value of values) {
    if (value === null || value === undefined || ArrayBuffer.isView(value)) continue
    if (typeof value !== 'object') scalars.push(String(value))
    else for (const member of Object.values(value)) values.add(member)
  }
  return scalars
}
