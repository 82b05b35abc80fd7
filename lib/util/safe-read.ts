import { types } from 'node:util'

// Anything can be thrown, and a getter or a proxy can throw in turn. These functions never throw.

export function read (value: unknown, key: PropertyKey): unknown {
  try {
    return (value as Record<PropertyKey, unknown> | null | undefined)?.[key]
  } catch {
    return undefined
  }
}

export function readString (value: unknown, key: PropertyKey): string | undefined {
  const member = read(value, key)
  return typeof member === 'string' ? member : undefined
}

export function isInstance (value: unknown, constructor: abstract new (...args: never[]) => unknown): boolean {
  try {
    return value instanceof constructor
  } catch {
    return false
  }
}

/** Also true for an error from another realm. */
export function isError (value: unknown): value is Error {
  return isInstance(value, Error) || types.isNativeError(value)
}

export function isThenable (value: unknown): value is PromiseLike<unknown> {
  return typeof read(value, 'then') === 'function'
}
