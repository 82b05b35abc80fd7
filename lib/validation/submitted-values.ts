import { cached } from '../util/cache'
import type { Failure, Input } from './failure'

// These lengths are enough to recognise a value, and to cover the part of a message that an entry shows.
const VALUE_PREFIX_LENGTH = 12
const MESSAGE_PREFIX_LENGTH = 300

// A shorter value, such as 1, appears in messages by chance. It counts only if it is in quotes.
const MIN_UNQUOTED_LENGTH = 4

const PARAMS_FROM_SCHEMA = ['allowedValue', 'allowedValues', 'limit', 'pattern', 'format', 'multipleOf'] as const

/** Listing the keys of a large object is slow, and thousands of issues may be about the same object. */
export function cachedKeysOf (object: object, input: Input): string[] {
  input.keysByObject ??= new Map()
  return cached(input.keysByObject, object, () => Object.keys(object))
}

/** Whether a parameter of the failure is a value from the request. */
export function hasSubmittedParam ({ keyword, params = {} }: Failure, input: Input): boolean {
  // Without the request's data, only the value of `const` is hidden. That keyword is often used to confirm a password.
  if (input.data === undefined) return keyword === 'const'
  return PARAMS_FROM_SCHEMA.some((name) => params[name] !== undefined && isSubmitted(params[name], input))
}

export function isSubmitted (value: unknown, input: Input): boolean {
  const submitted = input.submittedScalars ??= new Set(scalarsIn(input.data))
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
  // The loop also visits the values that it adds. A set has no duplicates, so a cycle cannot make it endless.
  const values = new Set([root])
  for (const value of values) {
    if (value === null || value === undefined || ArrayBuffer.isView(value)) continue
    if (typeof value !== 'object') scalars.push(String(value))
    else for (const member of Object.values(value)) values.add(member)
  }
  return scalars
}
