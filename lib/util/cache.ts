/** Returns a function that computes its result on the first call, and caches it. */
export function once<Result> (make: () => Result): () => Result {
  let result: Result | undefined
  return () => (result ??= make())
}

/** The value for the key in a `Map` or `WeakMap`. If there is none, it is computed and stored. */
export function cached<Key, Value> (
  cache: Pick<Map<Key, Value>, 'get' | 'has'> & { set: (key: Key, value: Value) => unknown },
  key: Key,
  compute: () => Value
): Value {
  let value = cache.get(key)
  if (value === undefined && !cache.has(key)) cache.set(key, value = compute())
  return value as Value
}
