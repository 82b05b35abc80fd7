import { toJsonText } from '../formats/json'
import { resolveOptions } from '../options/resolve'
import type { ProblemJsonOptions } from '../options/types'
import { PROBLEM_JSON_UTF8 } from '../problem/constants'
import type { BodyWriter, Settings } from './answer'

/** A Fastify instance and its replies keep the settings of the nearest registration under this key. */
export const kSettings: unique symbol = Symbol('fastify-problem-json.settings')

export function settingsOf (instanceOrReply: object): Settings | undefined {
  return (instanceOrReply as { [kSettings]?: Settings })[kSettings]
}

export function createSettings (options: ProblemJsonOptions): Settings {
  const resolved = resolveOptions(options)
  const isPlainJson = resolved.languages === undefined && resolved.formats.every((format) => format === 'json')
  if (isPlainJson) return { ...resolved, writeBody: writeJson }
  // This is loaded on demand, which saves other apps the 3 ms that loading negotiator takes.
  const { writeNegotiated } = require('./negotiate') as typeof import('./negotiate')
  return { ...resolved, writeBody: writeNegotiated }
}

const writeJson: BodyWriter = (document, { reply }) => {
  reply.type(PROBLEM_JSON_UTF8)
  return toJsonText(document)
}
