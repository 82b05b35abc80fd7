import { writeSync } from 'node:fs'
import type { FastifyRequest } from 'fastify'
import { parseFrames } from '../libraries/stack'
import { CONTROL_CHARACTER } from '../util/text'
import { describe, limitMessage, limitName, loggedCausesOf } from './describe'
import { loggedPathOf } from './request-path'

const STDERR = 2

/** Writes the stacks of a crash and of its causes, for an app that has no logger. Never throws. */
export function writeToStderr (request: FastifyRequest, error: unknown): void {
  try {
    const route = `${request.method} ${loggedPathOf(request) ?? '(no route)'}`
    const lines = [
      `Request ${limitName(String(request.id))} failed with 500: ${route}`,
      ...linesOf(error, ''),
      ...loggedCausesOf(error).flatMap((cause) => linesOf(cause, 'Caused by: '))
    ]
    // If stderr is closed, `console.error` would end the process with EPIPE.
    writeSync(STDERR, `${lines.map(escapeControls).join('\n')}\n`)
  } catch {
    // There is no other place to write to.
  }
}

function linesOf (value: unknown, prefix: string): string[] {
  const { name, message } = describe(value)
  const frames = parseFrames(value).map((frame) => `    at ${limitMessage(frame)}`)
  return [prefix + [name, message].filter(Boolean).join(': '), ...frames]
}

/** A client's text in a message must not forge a line, or control the terminal. */
function escapeControls (line: string): string {
  return line.replace(CONTROL_CHARACTER, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}
