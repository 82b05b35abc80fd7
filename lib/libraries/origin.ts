import { realpathSync } from 'node:fs'
import fastifyPlugin from 'fastify-plugin'
import { ownStatusOf } from '../problem/status'
import { once } from '../util/cache'
import { isPlainObject } from '../util/record'
import { read } from '../util/safe-read'
import { tryOr } from '../util/try-or'
import { issuesOfError } from '../validation/issues-of'
import { isDriverError } from './driver-errors'
import { firstFrameOf, framesOf, packageOf } from './stack'

/** Who created an error. Fastify's plugins count as the app, because they write their errors for its clients. */
export type Origin = 'app' | 'library' | 'unknown'

const MEMBERS_OF_OWN_OBJECT = ['statusCode', 'status', 'message', 'code', 'headers']
// `pnpm deploy` copies a package of the app's workspace to a folder such as `.pnpm/@shop+errors@file+packages+errors`.
const IN_WORKSPACE_COPY = /[\\/]\.pnpm[\\/]@?[^@\\/]+@file\+/
const IN_RUNTIME = /(?:^|[( ])(?:node|ext|bun|internal):/
// A source map or a registry may give a frame a URL, such as `webpack://…`, which does not show its package.
const AT_URL = /(?<!file):\/\//

/** In a bundle, a dependency's frames look like the app's. This makes one throw, to see whether its frame names it. */
const framesNamePackages = once(() => {
  let thrown: unknown
  try {
    fastifyPlugin(undefined as never)
  } catch (error) {
    thrown = error
  }
  return packageOf(firstFrameOf(thrown)) === 'fastify-plugin'
})

/** An app that is installed as a package runs from `node_modules`, often through a link in `.bin`. */
const entryPackages = once(() => {
  const script = String(process.argv[1])
  return [packageOf(script), packageOf(tryOr(() => realpathSync(script), script))]
})

export function originOf (error: unknown): Origin {
  if (tryOr(() => isOwnObject(error), false)) return 'app'
  // Some of these, such as better-sqlite3 and Zod 4, begin the stack at their caller.
  if (isDriverError(error) || issuesOfError(error) !== undefined) return 'library'
  const frame = framesOf(error).find((one) => !isBuiltIn(one, error))
  if (frame === undefined || IN_RUNTIME.test(frame) || AT_URL.test(frame) || !framesNamePackages()) return 'unknown'
  const name = packageOf(frame)
  if (name === undefined || name.includes('fastify') || IN_WORKSPACE_COPY.test(frame)) return 'app'
  return entryPackages().includes(name) ? 'app' : 'library'
}

/**
 * Whether the frame is skipped, so that its caller counts. A function such as `JSON.parse` or `new URL` only rejects
 * its argument. But a plain `Error` of the runtime, such as that of a failed command, describes the server.
 */
function isBuiltIn (frame: string, error: unknown): boolean {
  if (!IN_RUNTIME.test(frame)) return !/[\\/]/.test(frame)
  return read(error, 'name') !== 'Error' || /[:/]vm:/.test(frame)
}

/** An object literal that the app has thrown. @fastify/rate-limit tells apps to add members of their own to a 429. */
function isOwnObject (error: unknown): boolean {
  if (!isPlainObject(error)) return false
  return ownStatusOf(error) === 429 || Object.keys(error).every((name) => MEMBERS_OF_OWN_OBJECT.includes(name))
}
