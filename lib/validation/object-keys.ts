import { cached } from '../util/cache'
import type { Input } from './failure'

// Listing the keys of a large object is slow, and thousands of issues may be about the same object.
// So each result is cached, but only for one validation, because the app may change the body later.

export const cachedKeysOf = cachedForInput((object) => Object.keys(object))

/** The lengths of the object's keys that contain a slash, shortest first. */
export const lengthsOfKeysWithSlash = cachedForInput((object) => {
  const lengths = Object.keys(object).filter((key) => key.includes('/')).map(({ length }) => length)
  return [...new Set(lengths)].sort((a, b) => a - b)
})

function cachedForInput<Result> (compute: (object: object) => Result): (object: object, input: Input) => Result {
  const caches = new WeakMap<Input, Map<object, Result>>()
  return (object, input) => cached(cached(caches, input, () => new Map()), object, () => compute(object))
}
