import type { Socket } from 'node:net'
import type { FastifyInstance, FastifyReply } from 'fastify'
import { createSettings, settingsOf } from '../options/settings'
import { PROBLEM_JSON_UTF8 } from '../problem/constants'
import { Problem } from '../problem/problem'
import { logsRequests } from '../report/log-controller'
import { describeAll, logWithRes } from '../report/log-lines'
import { respond } from '../respond/respond'
import { read, readString } from '../util/safe-read'
import { schemaErrorFormatter } from '../validation/stock-message'

type StatusAndDetail = readonly [status: number, detail: string]

// Fastify's own messages for these quote the URL, query and all.
const ROUTER_ERRORS = new Map<unknown, StatusAndDetail>([
  ['FST_ERR_BAD_URL', [400, 'The path is not a valid URL']],
  ['FST_ERR_MAX_PARAM_LENGTH', [414, 'A path parameter is too long']]
])

const PARSER_ERRORS = new Map<unknown, StatusAndDetail>([
  ['ERR_HTTP_REQUEST_TIMEOUT', [408, 'The request did not arrive in time']],
  ['HPE_CHUNK_EXTENSIONS_OVERFLOW', [413, 'The chunk extensions are too large']],
  ['HPE_HEADER_OVERFLOW', [431, 'The request headers are too large']]
])

interface ServerOptions {
  /** Answers a bad URL, a parameter that is too long, and a failed async constraint, with the root's options. */
  readonly frameworkErrors: (error: Error, request: object, reply: object) => void
  /** Answers bytes that are not HTTP, oversized headers and a request timeout. */
  readonly clientErrorHandler: (error: Error, socket: Socket) => void
  /** Gives Fastify's own validation message, without the cost of a stack. */
  readonly schemaErrorFormatter: (
    errors: ReadonlyArray<{ instancePath?: string; message?: string }>,
    part: string
  ) => Error
}

/**
 * Options for `Fastify()`, for the errors that it answers before any plugin runs.
 *
 * @example
 * const app = Fastify({ ...serverOptions, logger: true })
 */
export const serverOptions: ServerOptions = {
  frameworkErrors: (error, _request, reply) => handleRouterError(error, reply as FastifyReply),
  clientErrorHandler: handleParserError,
  schemaErrorFormatter
}

function handleRouterError (error: Error, reply: FastifyReply): void {
  const code = readString(error, 'code')
  const answer = ROUTER_ERRORS.get(code)
  respond(
    reply,
    settingsOf(reply.server) ?? createSettings({}),
    answer === undefined ? error : new Problem(...answer, { code })
  )
}

function handleParserError (this: FastifyInstance, error: Error, socket: Socket): void {
  const code = readString(error, 'code')
  if (code === 'ECONNRESET' || socket.destroyed) return

  const problem = new Problem(...PARSER_ERRORS.get(code) ?? [400, 'The request is not valid HTTP'])
  const { status, type, title } = problem
  if (logsRequests(this)) {
    const causes = describeAll(this, [error])
    logWithRes(this.log, 'info', { res: { statusCode: status }, problem: { status, type }, causes }, problem.message)
  }

  // Node's own handler makes the same check, so as not to write into the middle of another response.
  if (socket.writable && read(read(socket, '_httpMessage'), 'headersSent') !== true) {
    const body = JSON.stringify(problem)
    socket.write([
      `HTTP/1.1 ${status} ${title}`,
      `content-type: ${PROBLEM_JSON_UTF8}`,
      `content-length: ${Buffer.byteLength(body)}`,
      'x-content-type-options: nosniff',
      'cache-control: no-store',
      'connection: close',
      '',
      body
    ].join('\r\n'))
  }
  socket.destroy(error)
}
