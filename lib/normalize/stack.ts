import { readString } from '../util/safe-read'

const FRAME = /\n {4}at (.*)/

/**
 * The first frame of the error's stack, or an empty string.
 * A stack begins with the message, and a client's text in the message can look like a frame. So the message is skipped.
 */
export function firstFrameOf (error: unknown): string {
  const stack = readString(error, 'stack') ?? ''
  const message = readString(error, 'message') ?? ''
  const start = stack.indexOf(message)
  return FRAME.exec(start === -1 ? stack : stack.slice(start + message.length))?.[1] ?? ''
}
