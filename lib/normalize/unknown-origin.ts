import { warnOfSetUp } from '../util/logger'
import { read, readString } from '../util/safe-read'
import type { Context } from './context'

// The key is `initialConfig`, which all scopes of an app share.
const warnedApps = new WeakSet<object>()

/** Tells the developer, once for each app, why a message that may be their own was not sent. */
export function warnOfUnknownOrigin (error: unknown, { request }: Context): void {
  if (request === undefined || warnedApps.has(request.server.initialConfig)) return
  warnedApps.add(request.server.initialConfig)
  const name = readString(read(error, 'constructor'), 'name') || 'Object'
  warnOfSetUp(
    request.log,
    `the message of a thrown ${name} was hidden, because no stack frame shows that your code created it. ` +
    'To send such messages, set expose = true on the error, or throw a problem. ' +
    'In a bundle, you can also build with source maps and run Node with --enable-source-maps.'
  )
}
