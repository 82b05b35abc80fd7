import type { FastifyReply } from 'fastify'
import { createWarn } from '../report/log'
import type { Answer } from '../report/occurrence'
import { isError } from '../util/safe-read'
import { afterGracePeriod, cutConnection, discardLaterWrites, discardWritesAfterEnd } from './connection'
import { discardPayload } from './discard-payload'
import { timeoutErrorOf } from './handler-timeout'
import { HOOKS_FAILED, respondWithoutHooks, sendWithoutHooks } from './hook-failure'
import { hasNextErrorHandler, removeTrailers } from './private-symbols'

const kGuard = Symbol('fastify-problem-json.guard')
const kHasFailed = Symbol('fastify-problem-json.hasFailed')

type GuardedReply = FastifyReply & { [kGuard]?: ReplyGuard, [kHasFailed]?: true }

/** A problem that is ready to be sent. It has no `answer` if it cannot reach the client, and only runs the hooks. */
export interface Outgoing {
  body: string
  answer?: Answer
}

const REDIRECTS = [301, 302, 303, 307, 308]
const SECOND_REPLY_DROPPED = 'A second reply was dropped, since a problem is on its way'

// Replaces the app's own reply serializer, which was set for the response that failed.
const serialize = (body: unknown): string => typeof body === 'string' ? body : JSON.stringify(body)

/**
 * Makes sure that a failing reply ends in exactly one problem. It replaces two methods of this one reply: `send` drops
 * a second reply, and `code` notes the status that a hook sets. docs/edge-cases.md has a table of the results.
 */
class ReplyGuard {
  /** The status that a hook passed to `reply.code()` while the problem was being sent. */
  statusOfHook: number | undefined

  private readonly original: Pick<FastifyReply, 'send' | 'code'>
  private answer: Answer | undefined
  /** The status and content type of the response that is in the hooks. */
  private head!: { status: number, contentType: unknown }
  private receivesFailures = false
  /** True while the hooks run synchronously. Any call during that time comes from a hook, and not from the handler. */
  private isCallingHooks = false
  private hasSkippedHooks = false

  constructor (private readonly reply: GuardedReply) {
    this.original = { send: reply.send, code: reply.code }
    reply.send = guardedSend
    reply.code = reply.status = guardedCode
  }

  /**
   * The plugin's 404 is sent without an error handler. So if a hook fails on it, Fastify runs the error handlers as for
   * any first error, and the guard lets them answer.
   */
  get ownsReply (): boolean {
    if (this.receivesFailures) return true
    const haveErrorHandlersStarted = this.reply[kHasFailed] ?? hasNextErrorHandler(this.reply)
    return !haveErrorHandlersStarted
  }

  /** @param receivesFailures True if Fastify will pass a hook's failure straight to the plugin. */
  sendProblem ({ body, answer }: Outgoing, receivesFailures: boolean): void {
    const { reply } = this
    this.answer = answer
    this.receivesFailures = receivesFailures
    this.head = { status: reply.statusCode, contentType: reply.getHeader('content-type') }
    this.statusOfHook = undefined
    removeTrailers(reply)
    this.isCallingHooks = true
    try {
      this.original.send.call(reply.serializer(serialize), body)
    } catch (failure) {
      this.fail(failure)
    }
    this.isCallingHooks = false
  }

  fail (failure: unknown): void {
    const { reply, answer } = this
    // Once the response has ended, `cutConnection` only logs the failure.
    if (this.hasSkippedHooks || reply.raw.writableEnded) cutConnection(reply, failure)
    else if (answer === undefined) createWarn(reply.request)(HOOKS_FAILED, failure)
    else respondWithoutHooks(answer, failure, this.statusOfHook)
    this.ignoreRunningHooks()
  }

  handleSendCall (payload: unknown): void {
    const { reply, original } = this
    // Removes the `then` of an earlier dropped send.
    Reflect.deleteProperty(reply, 'then')
    if (!this.ownsReply) {
      original.send.call(reply, payload)
    } else if (reply.sent) {
      discardPayload(payload, reply.request)
      // Fastify logs that the reply was already sent.
      original.send.call(reply, payload)
    } else if (this.isAnswerOfHook(payload)) {
      this.sendAnswerOfHook(payload)
    } else {
      this.dropSecondReply(payload)
    }
  }

  handleCodeCall (status: number): void {
    this.original.code.call(this.reply, status)
    if (this.ownsReply) this.statusOfHook = this.reply.statusCode
  }

  // Hooks may still be running, and would write their response later.
  private ignoreRunningHooks (): void {
    this.hasSkippedHooks = true
    discardLaterWrites(this.reply)
  }

  // After a hook has awaited something, its send cannot be told apart from that of a handler that keeps running after
  // the error. That handler's body may be the very data that the problem refuses.
  // A redirect has no body, so it is allowed from anyone.
  private isAnswerOfHook (payload: unknown): boolean {
    const { statusCode, request } = this.reply
    const isRedirect = payload === undefined && REDIRECTS.includes(statusCode) && statusCode !== this.head.status
    return (this.isCallingHooks || isRedirect) && timeoutErrorOf(request) === undefined
  }

  private sendAnswerOfHook (payload: unknown): void {
    const { reply } = this
    // This response is not a problem, so it gets Fastify's default content type and serializer.
    if (reply.getHeader('content-type') === this.head.contentType) reply.type('application/json; charset=utf-8')
    this.head = { status: reply.statusCode, contentType: reply.getHeader('content-type') }
    // The problem also continues through the hooks. Before Fastify 5.11, its second `writeHead` would end the process.
    discardWritesAfterEnd(reply)
    this.original.send.call(reply.serializer(null as never), payload)
  }

  private dropSecondReply (payload: unknown): void {
    const { reply, head: { status, contentType } } = this
    const warn = createWarn(reply.request)
    reply.code(status)
    this.statusOfHook = undefined
    removeTrailers(reply)
    discardPayload(payload, reply.request)
    // Fastify itself calls `send()` after an async handler that returns nothing, and does not wait for that send.
    // So a send without a body gets a warning only if someone waits for it.
    if (payload !== undefined) {
      reply.header('content-type', contentType)
      // The body of a reply does not belong in the log.
      warn(SECOND_REPLY_DROPPED, isError(payload) ? payload : undefined)
    }

    // `await reply` waits for the end of the response. In an `onSend` hook that would never come, because the response
    // is waiting for the hook. The wait must not end early: after a `preHandler`, Fastify would then run the handler.
    const { then } = reply
    reply.then = (resolve, reject) => {
      if (payload === undefined) warn(SECOND_REPLY_DROPPED)
      afterGracePeriod(reply, () => {
        if (this.answer === undefined || !this.ownsReply || reply.raw.headersSent) return
        sendWithoutHooks(this.answer)
        this.ignoreRunningHooks()
      })
      then.call(reply, resolve, reject)
    }
  }
}

/** Returns the reply's guard, and creates it on first use. */
export function guard (reply: GuardedReply): ReplyGuard {
  return (reply[kGuard] ??= new ReplyGuard(reply))
}

/** Returns `undefined` until the first problem is sent through the hooks. */
export function guardOf (reply: GuardedReply): ReplyGuard | undefined {
  return reply[kGuard]
}

/** True while the reply has a problem that is in the hooks, or has been sent. */
export function hasProblem (reply: GuardedReply): boolean {
  return reply[kGuard]?.ownsReply === true
}

/** Tells the guard that the error handlers are about to run, in case Fastify's private symbol does not show it. */
export function noteFirstError (reply: GuardedReply): void {
  reply[kHasFailed] = true
}

function guardedSend (this: FastifyReply, payload?: unknown): FastifyReply {
  guard(this).handleSendCall(payload)
  return this
}

function guardedCode (this: FastifyReply, status: number): FastifyReply {
  guard(this).handleCodeCall(status)
  return this
}
