import type { FastifyInstance } from 'fastify'
import { findMisspellings } from '../options/misspellings'
import type { ProblemJsonOptions } from '../options/types'
import { hasOwnDefaultErrorLog } from '../report/log-controller'
import { settingsOf } from '../respond/settings'
import { hasLogger, warnAtStartUp } from './start-up-warning'

/**
 * Warns about options that are valid but probably a mistake. Call it while the scope still has its parent's settings.
 */
export function warnOfDoubtfulOptions (app: FastifyInstance, options: ProblemJsonOptions): void {
  for (const message of findMisspellings(options)) warnAtStartUp(app, message)
  if (settingsOf(app)?.hideForeignMessages === true && options.hideForeignMessages === undefined) {
    warnAtStartUp(
      app,
      `the registration under "${app.prefix || '/'}" leaves out hideForeignMessages, which its parent has. ` +
      'Options are not merged, so set it there too. To add problems to a scope, use declareProblems.'
    )
  }
  if (options.logLevelOf === undefined && hasOwnDefaultErrorLog(app)) {
    warnAtStartUp(
      app,
      'the logController has its own defaultErrorLog, which the plugin does not call, so error messages are logged ' +
      'as they are. To write that line yourself, return false from logLevelOf and log in onProblem.'
    )
  }
  if (options.debug === true && hasLogger(app)) {
    warnAtStartUp(app, 'debug is on, so responses show hidden messages, stacks and causes. Never use it in production.')
  }
}
