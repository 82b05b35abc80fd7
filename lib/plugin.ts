import type { FastifyInstance } from 'fastify'
import { findMisspellings } from './options/misspellings'
import type { ProblemJsonOptions } from './options/types'
import { keepClientErrorStacks } from './problem/stack'
import { watchHandlers } from './report/check-routes'
import { resetHttp2StreamOnFailure } from './respond/connection'
import { createSettings, kSettings, settingsOf } from './respond/settings'
import { annotateRoutes } from './schema/route-annotation'
import { setErrorHandler } from './sources/error-handler'
import { decorateWithHelpers } from './sources/helpers'
import { setNotFoundHandler } from './sources/not-found'
import { rewriteReply } from './sources/rewrite-replies'
import { warnAtStartUp } from './sources/start-up-warning'
import { serveTypePages } from './type-pages/routes'

export function install (app: FastifyInstance, options: ProblemJsonOptions): void {
  if (Object.hasOwn(app, kSettings)) {
    throw new Error(
      'fastify-problem-json: already registered in this scope. For other options, register it in a child plugin.'
    )
  }
  const settings = createSettings(options)
  for (const message of findMisspellings(options)) warnAtStartUp(app, message)
  if (settingsOf(app)?.hideForeignMessages === true && options.hideForeignMessages === undefined) {
    warnAtStartUp(
      app,
      `the registration under "${app.prefix || '/'}" leaves out hideForeignMessages, which its parent has. ` +
      'Options are not merged, so set it there too. To add problems to a scope, use declareProblems.'
    )
  }
  app.decorate(kSettings, settings)
  app.decorateReply(kSettings, { getter: () => settings })
  decorateWithHelpers(app)

  setErrorHandler(app, settings)
  annotateRoutes(app, settings)

  if (app.initialConfig.http2 === true) app.addHook('onSend', resetHttp2StreamOnFailure)
  if (settings.notFound) setNotFoundHandler(app)
  if (settings.rewriteReplies) app.addHook('onSend', rewriteReply)
  if (settings.checkRoutes !== false) watchHandlers(app)
  if (settings.typePages !== undefined) serveTypePages(app, settings.typePages)
  if (settings.debug) {
    app.log.warn(
      'fastify-problem-json: debug is on, so responses show hidden messages, stacks and causes. ' +
      'Never use it in production.'
    )
    const release = keepClientErrorStacks()
    app.addHook('onClose', async () => release())
  }
}
