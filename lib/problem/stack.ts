// Capturing a stack is most of what an error costs, and a 4xx has no use for one.

let debuggingApps = 0

/** Process-wide, since a problem is made without knowing its app. Returns the way back. */
export function keepClientErrorStacks (): () => void {
  debuggingApps++
  return () => { debuggingApps-- }
}

export function needsStack (status: number): boolean {
  return status >= 500 || debuggingApps > 0
}

/** Returns the limit as it was. Under `--frozen-intrinsics` it stays, where an assignment would throw. */
export function setStackLimit (limit: number): number {
  const previous = Error.stackTraceLimit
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
