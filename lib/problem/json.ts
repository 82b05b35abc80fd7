import { isError } from '../util/safe-read'
import { kProblem } from './brands'

// A cycle also reaches this depth, so cycles need no check of their own.
const MAX_DEPTH = 100

/**
 * A deep copy in plain JSON, which every format can write and which shares no object with the original.
 * A BigInt becomes a string. Throws on a cycle, on an `Error`, and where a getter or `toJSON` throws.
 */
export function toJson (original: unknown, depth: number = 0): unknown {
  const value = applyToJson(original)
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

/** The result of the value's `toJSON` method, or the value itself if it has none. */
export function applyToJson (value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (!('toJSON' in value) && Object.getPrototypeOf(value) === Object.prototype) return value
  // The `toJSON` result of an HTTP client's error contains its stack and its credentials.
  if (isError(value) && !(kProblem in value)) throw new TypeError('an Error is never sent')
  return 'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON() : value
}

export function setMember (target: Record<string, unknown>, name: string, value: unknown): void {
  if (value === undefined) return
  if (name === '__proto__') Object.defineProperty(target, name, { value, enumerable: true, configurable: true })
  else target[name] = value
}

export function checkDepth (depth: number): void {
  if (depth > MAX_DEPTH) throw new RangeError(`it is circular, or more than ${MAX_DEPTH} levels deep`)
}

function copyMembers (value: object, depth: number): unknown {
  checkDepth(depth)
  if (Array.isArray(value)) return [...value].map((item) => toJson(item, depth) ?? null)

  const copy: Record<string, unknown> = {}
  for (const name of Object.keys(value)) setMember(copy, name, toJson(value[name as keyof object], depth))
  return copy
}
