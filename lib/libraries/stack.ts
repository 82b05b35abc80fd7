import { cached } from '../util/cache'
import { readString } from '../util/safe-read'
import { isMadeForResponse } from './marks'

const FRAME_START = '\n    at '
const MAX_FRAMES = 100
// A scoped name has two parts.
const PACKAGE_OF_PATH = /^.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/

// Formatting a stack costs about as much as the rest of a request, so each is read only once.
// A `WeakMap` would need no clearing, but takes microseconds for each new key.
const framesByError = new Map<object, string[]>()

/** Call this when an error has been answered. */
export function forgetFrames (): void {
  if (framesByError.size > 0) framesByError.clear()
}

/** The frames of the error's stack. An error that was made for a response has none that matter. */
export function framesOf (error: unknown): string[] {
  if (typeof error !== 'object' || error === null || isMadeForResponse(error)) return []
  return cached(framesByError, error, () => parseFrames(error))
}

/** The first frame of the error's stack, or an empty string. */
export function firstFrameOf (error: unknown): string {
  return framesOf(error)[0] ?? ''
}

/** The installed package that a frame or a path is in, such as `pg` or `@redis/client`. */
export function packageOf (path: string): string | undefined {
  return PACKAGE_OF_PATH.exec(path)?.[1]!.replace('\\', '/')
}

export function parseFrames (error: unknown): string[] {
  let stack = readString(error, 'stack') ?? ''
  const message = readString(error, 'message') ?? ''
  // A stack begins with the error's name and message, and a client's text in the message can imitate a frame.
  if (message.includes(FRAME_START)) {
    const start = stack.indexOf(': ') + ': '.length
    stack = stack.startsWith(message, start) ? stack.slice(start + message.length) : ''
  }
  return stack.split(FRAME_START, MAX_FRAMES + 1).slice(1)
}
