import { readString } from '../util/safe-read'

const FRAME = /\n {4}at (.*)/

/** The first frame of the error's stack, or an empty string. */
export function firstFrameOf (error: unknown): string {
  const stack = readString(error, 'stack') ?? ''
  const message = readString(error, 'message') ?? ''
  if (!FRAME.test(message)) return FRAME.exec(stack)?.[1] ?? ''
  // A stack begins with the error's name and message, and here a client's text in the message may imitate a frame.
  const start = stack.indexOf(': ') + ': '.length
  return stack.startsWith(message, start) ? FRAME.exec(stack.slice(start + message.length))?.[1] ?? '' : ''
}
