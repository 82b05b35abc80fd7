import type { FastifyInstance } from 'fastify'
import type { ProblemJsonOptions } from './options'
import { keepClientErrorStacks } from './problem/stack'
import { watchHandlers } from './respond/check-routes'
import { cutStreamsVisibly } from './respond/connection'
import { coverNotFound } from './respond/not-found'
import { decorateWithHelpers } from './respond/reply-helpers'
import { respond } from './respond/respond'
import { unwrapRethrown, wrapIfRethrown } from './respond/rethrown'
import { rewriteReply } from './respond/rewrite-replies'
import { createSettings, kSettings } from './respond/settings'
import { leaveNote } from './schema/route-note'

export function install (app: FastifyInstance, options: ProblemJsonOptions): void {
  if (Object.hasOwn(app, kSettings)) {
    throw new Error('fastify-problem-json: already registered in this scope. For other options, register it in a child plugin.')
  }
  const settings = createSettings(options)
  app.decorate(kSettings, settings)
  app.decorateReply(kSettings, { getter: () => settings })
  decorateWithHelpers(app)

  app.setErrorHandler((error, _request, reply) => respond(reply, settings, unwrapRethrown(error)))
  app.addHook('onError', wrapIfRethrown)
  app.addHook('onRoute', (route) => leaveNote(route, settings.validation))

  if (app.initialConfig.http2 === true) app.addHook('onSend', cutStreamsVisibly)
  if (settings.notFound) coverNotFound(app)
  if (settings.rewriteReplies) app.addHook('onSend', rewriteReply)
  if (settings.checkRoutes !== false) watchHandlers(app)
  if (settings.typePages !== undefined) {
    // Loaded here, so that other apps start without the HTML.
    const { serveTypePages } = require('./respond/type-pages') as typeof import('./respond/type-pages')
    serveTypePages(app, settings.typePages)
  }
  if (settings.debug) {
    app.log.warn('fastify-problem-json: debug is on, so responses show hidden messages, stacks and causes. Never use it in production.')
    const release = keepClientErrorStacks()
    app.addHook('onClose', async () => release())
  }
}
