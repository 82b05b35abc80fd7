import { kProblem } from './brands'
import { isError } from './untrusted'

// A cycle reaches this depth at once, so it needs no search of its own.
const MAX_DEPTH = 100

/**
 * A copy that holds plain JSON alone, so that every format can write it and no one can change the original through it.
 * A BigInt becomes a string. Throws on a cycle, on an `Error`, and where a getter or `toJSON` throws.
 */
export function toJson (original: unknown, depth: number = 0): unknown {
  const value = unwrap(original)
  switch (typeof value) {
    case 'string':
    case 'boolean':
      return value
    case 'number':
      return Number.isFinite(value) ? value : null
    case 'bigint':
      return value.toString()
    case 'object':
      return value === null ? null : copyMembers(value, depth + 1)
    default:
      return undefined
  }
}

/** The value that stands for this one in JSON. */
export function unwrap (value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (!('toJSON' in value) && Object.getPrototypeOf(value) === Object.prototype) return value
  // The `toJSON` of an HTTP client's error holds its stack and its credentials.
  if (isError(value) && !(kProblem in value)) throw new TypeError('an Error is never sent')
  return 'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON() : value
}

export function setMember (target: Record<string, unknown>, name: string, value: unknown): void {
  if (value === undefined) return
  if (name === '__proto__') Object.defineProperty(target, name, { value, enumerable: true, configurable: true })
  else target[name] = value
}

function copyMembers (value: object, depth: number): unknown {
  if (depth > MAX_DEPTH) throw new RangeError(`it is circular, or more than ${MAX_DEPTH} levels deep`)
  if (Array.isArray(value)) return [...value].map((item) => toJson(item, depth) ?? null)

  const copy: Record<string, unknown> = {}
  for (const name of Object.keys(value)) setMember(copy, name, toJson(value[name as keyof object], depth))
  return copy
}
