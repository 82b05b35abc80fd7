/** Returns a function that computes its result on the first call, and caches it. */
export function once<Result> (make: () => Result): () => Result {
  let result: Result | undefined
  return () => (result ??= make())
}
