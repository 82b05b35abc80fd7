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

/** Sets `Error.stackTraceLimit`, and returns the previous limit. */
export function setStackLimit (limit: number): number {
  const previous = Error.stackTraceLimit
  // An assignment would throw under `--frozen-intrinsics`.
  Reflect.set(Error, 'stackTraceLimit', limit)
  return previous
}

export function withoutStack<Made> (make: () => Made): Made {
  const limit = setStackLimit(0)
  try {
    return make()
  } finally {
    setStackLimit(limit)
  }
}
