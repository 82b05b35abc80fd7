/** A function that makes its result when it is first called, and keeps it. */
export function once<Result> (make: () => Result): () => Result {
  let result: Result | undefined
  return () => (result ??= make())
}
