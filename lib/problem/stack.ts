// Capturing a stack is most of what an error costs, and a server has no use for the stack of a 4xx.
// A unit test or a script does, so the stack is skipped only while an app is open.

// These are counted for the whole process, because a problem is created without knowing its app.
let openApps = 0
let debuggingApps = 0

/** Counts an app as open until the returned function is called. */
export function trackOpenApp (isDebugging: boolean): () => void {
  openApps++
  if (isDebugging) debuggingApps++
  return () => {
    openApps--
    if (isDebugging) debuggingApps--
  }
}

export function needsStack (status: number): boolean {
  return status >= 500 || openApps === 0 || debuggingApps > 0
}

/**
 * Stops V8 from capturing stacks, and returns the limit to restore. A limit of 0 would save only half of an error's
 * cost. An error that is created in the meantime has no `stack` until one is assigned.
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
