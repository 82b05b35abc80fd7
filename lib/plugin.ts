import type { FastifyInstance } from 'fastify'
import { createSettings, kSettings, settingsOf } from './options/settings'
import type { ProblemJsonOptions } from './options/types'
import { trackOpenApp } from './problem/stack'
import { watchHandlers } from './report/check-routes'
import { guardIncomingRequestLog } from './report/log-controller'
import { resetHttp2StreamOnFailure } from './respond/connection'
import { loadNegotiation, negotiates } from './respond/prepare-response'
import { annotateRoutes } from './schema/route-annotation'
import { decorateWithHelpers } from './setup/helpers'
import { warnOfDoubtfulOptions } from './setup/option-warnings'
import { setErrorHandler } from './sources/error-handler'
import { setNotFoundHandler } from './sources/not-found'
import { offerReportProblem } from './sources/report-problem'
import { rewriteReply } from './sources/rewrite-replies'
import { serveTypePages } from './type-pages/routes'
import { warnOfSetUp } from './util/logger'

export function install (app: FastifyInstance, options: ProblemJsonOptions): void {
  if (Object.hasOwn(app, kSettings)) {
    throw new Error(
      'fastify-problem-json: already registered in this scope. For other options, register it in a child plugin.'
    )
  }
  const settings = createSettings(options, settingsOf(app))
  warnOfDoubtfulOptions(app, options)
  app.decorate(kSettings, settings)
  app.decorateReply(kSettings, { getter: () => settings })
  decorateWithHelpers(app)
  offerReportProblem(app, settings)
  guardIncomingRequestLog(app)

  setErrorHandler(app, settings)
  annotateRoutes(app, settings)

  if (app.initialConfig.http2 === true) app.addHook('onSend', resetHttp2StreamOnFailure)
  if (settings.notFound) setNotFoundHandler(app, (message) => warnOfSetUp(app.log, message))
  if (negotiates(settings)) loadNegotiation()
  if (settings.rewriteReplies) app.addHook('onSend', rewriteReply)
  if (settings.checkRoutes !== false) watchHandlers(app)
  if (settings.typePages !== undefined) serveTypePages(app, settings.typePages)

  const untrack = trackOpenApp(settings.debug)
  app.addHook('onClose', async () => untrack())
}
