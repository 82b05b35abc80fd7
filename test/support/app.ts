import fs from 'node:fs'
import Fastify from 'fastify'
import problemJson from '../../lib'
import { appBuilders } from './app-builders'

// Some tests need an app without a logger. Its crashes would fill the output of the run.
const { writeSync } = fs
fs.writeSync = (descriptor, ...rest) =>
  descriptor === 2 && /^Request \S+ failed with 500/.test(rest[0])
    ? 0
    : Reflect.apply(writeSync, fs, [descriptor, ...rest])

export * from './problem'
export const { bareApp, build, thrower } = appBuilders(Fastify, problemJson)

/** For the `answer` of `thrower`: the route calls `reply.code()` before it throws. */
export const after = (status) => ({ before: (reply) => reply.code(status) })

/** The plugin's first log line about a problem. */
export const lineOf = (logs) => logs.find(({ problem }) => problem)

/** Keeps the plugin from finding one of Fastify's private symbols. */
export function hideSymbol (t, hidden) {
  const { getOwnPropertySymbols } = Object
  const isShown = ({ description }) => description !== hidden
  t.capture(Object, 'getOwnPropertySymbols', (object) => getOwnPropertySymbols(object).filter(isShown))
}
