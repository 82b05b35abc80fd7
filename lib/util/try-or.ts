/** The result of `action`, or `fallback` if it throws. */
export function tryOr<Result, Fallback> (action: () => Result, fallback: Fallback): Result | Fallback {
  try {
    return action()
  } catch {
    return fallback
  }
}
