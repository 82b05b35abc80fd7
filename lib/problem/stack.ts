// Capturing a stack is most of what an error costs, and a 4xx has no use for one.

let debuggingApps = 0

/**
 * Makes 4xx problems capture a stack, until the returned function is called.
 * This holds for the whole process, since a problem is made without knowing its app.
 */
export function keepClientErrorStacks (): () => void {
  debuggingApps++
  return () => { debuggingApps-- }
}

export function needsStack (status: number): boolean {
  return status >= 500 || debuggingApps > 0
}

/**
 * Stops V8 from capturing stacks, and returns the limit to restore. Even a limit of 0 would cost half of an error.
 * An error that is made meanwhile has no `stack` until it is given one.
 */
export function suspendStacks (): number {
  const limit = Error.stackTraceLimit
  setStackLimit(undefined)
  return limit
}

export function setStackLimit (limit: number | undefined): void {
  try {
    Error.stackTraceLimit = limit!
  } catch {
    // Under `--frozen-intrinsics` the limit stays as it is.
  }
}

/** An error whose `stack` has no frames. */
export function errorWithoutStack (message: string, options?: ErrorOptions): Error {
  const limit = suspendStacks()
  const error = new Error(message, options)
  setStackLimit(limit)
  error.stack = `Error: ${message}`
  return error
}
