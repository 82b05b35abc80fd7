import { decodeSafely } from './uri'

// RFC 6901

/** The longest `pointer` that a validation entry may have. */
export const MAX_POINTER_LENGTH = 500

export function escapeKey (key: string): string {
  return key.replaceAll('~', '~0').replaceAll('/', '~1')
}

export function unescapeKey (key: string): string {
  return key.replaceAll('~1', '/').replaceAll('~0', '~')
}

export function keysOf (pointer: string): string[] {
  // Most pointers have one key, and `split` is slow.
  const keys = pointer.lastIndexOf('/') === 0 ? [pointer.slice(1)] : pointer.split('/').slice(1)
  return pointer.includes('~') ? keys.map(unescapeKey) : keys
}

/** The keys of a pointer in URI fragment form, such as `#/a%20b`. A plain pointer is read as it is. */
export function keysOfFragment (pointer: string): string[] {
  return keysOf(pointer.startsWith('#') ? decodeSafely(pointer) : pointer)
}

/** The value at the end of the keys, or `undefined`. It never reads an inherited member. */
export function valueAt (root: unknown, keys: readonly string[]): unknown {
  let value = root
  for (const key of keys) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined
    value = value[key as keyof object]
  }
  return value
}
