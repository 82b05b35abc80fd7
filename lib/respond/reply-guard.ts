import type { FastifyReply } from 'fastify'
import { createWarn } from '../report/log'
import { isError } from '../util/safe-read'
import { discardLaterWrites, discardWritesAfterEnd } from './connection'
import { dropDefaultErrorLine, runErrorHandlersToEnd } from './default-handler'
import { restoreWaitForResponse, skipWaitForResponse } from './dropped-send'
import { timeoutErrorOf } from './handler-timeout'
import { hasOwnContentType, saveHeaders } from './headers'

const kGuard = Symbol('fastify-problem-json.guard')

type GuardedReply = FastifyReply & { [kGuard]?: ReplyGuard }

type State = 'in error handlers' | 'sending through hooks' | 'answered'

const REDIRECTS = [301, 302, 303, 307, 308]
const SECOND_REPLY_DROPPED = 'A second reply was dropped, since a problem is on its way'

// Replaces the app's own reply serializer, which was set for the response that failed.
const serialize = (body: unknown): string => typeof body === 'string' ? body : JSON.stringify(body)

/**
 * Makes sure that a failing reply ends in exactly one problem.
 *
 * Fastify never runs an error handler twice. If an `onSend` hook fails while a problem is being sent, the failure goes
 * to the parent's error handler, which sends its message. No public API prevents that, so the guard replaces some
 * methods of this one reply. docs/architecture.md has a table of what `send` does in each state.
 */
class ReplyGuard {
  state: State = 'in error handlers'
  /** The status that a hook passed to `reply.code()` while the problem was being sent. */
  statusOfHook: number | undefined

  private readonly original: Pick<FastifyReply, 'send' | 'code' | 'header' | 'type' | 'removeHeader'>
  private sending!: { status: number, contentType: unknown, onFailure: (failure: unknown) => void }
  /** Set while a parent's error handler is handling the failure of a hook. */
  private failure: { restoreHeaders: () => void, error?: unknown, hasNewStatus?: boolean } | undefined
  /** True while the hooks run synchronously. Any call during that time comes from a hook, and not from the handler. */
  private isCallingHooks = false
  /** True while a failure that was already reported runs through the remaining error handlers. */
  private isHandingOn = false
  /** True from when a hook removes the content type until it restores it. */
  private hasHookRemovedType = false
  /** True once someone has awaited a dropped send. See dropped-send.ts. */
  private hasSkippedWait = false

  constructor (private readonly reply: FastifyReply) {
    const { send, code, header, type, removeHeader } = reply
    this.original = { send, code, header, type, removeHeader }
    dropDefaultErrorLine(reply.log, isReportedByGuard)
    reply.send = guardedSend
    reply.code = reply.status = guardedCode
    reply.header = guardedHeader
    reply.type = guardedType
    reply.removeHeader = guardedRemoveHeader
  }

  /** Sends the body through the `onSend` hooks. If they fail, `onFailure` has to end the response without them. */
  sendProblem (body: string, onFailure: (failure: unknown) => void): void {
    const { reply } = this
    this.state = 'sending through hooks'
    this.statusOfHook = this.failure = undefined
    this.sending = { status: reply.statusCode, contentType: reply.getHeader('content-type'), onFailure }
    this.isCallingHooks = true
    try {
      this.original.send.call(reply.serializer(serialize), body)
    } catch (failure) {
      this.fail(failure)
    }
    this.isCallingHooks = false
  }

  fail (failure: unknown): void {
    const { isAnswered } = this
    this.state = 'answered'
    this.failure?.restoreHeaders()
    if (!isAnswered) this.sending.onFailure(failure)
    this.failure = undefined
    // The failure may come from an earlier send.
    // Then the hooks are still running for the problem, and would write it later.
    discardLaterWrites(this.reply)
  }

  /**
   * Called before Fastify logs an error.
   * Returns true if the guard reports that error itself, so Fastify's line can be dropped.
   */
  takeOver (error: unknown): boolean {
    if (this.isAnswered) return this.isHandingOn
    this.noticeFailure()
    if (this.failure !== undefined) this.failure.error = error
    return this.failure !== undefined
  }

  onSend (payload: unknown): void {
    const { reply, original } = this
    this.noticeFailure()
    restoreWaitForResponse(reply)
    if (this.state === 'in error handlers') {
      original.send.call(reply, payload)
    } else if (this.failure !== undefined || (this.hasHookRemovedType && payload !== undefined)) {
      this.answerFailure(payload)
    } else if (reply.sent && !this.pretendsToBeSent) {
      // Fastify logs that the reply was already sent.
      original.send.call(reply, payload)
    } else if (this.isAnswerOfHook(payload)) {
      this.sendAnswerOfHook(payload)
    } else {
      this.dropSecondReply(payload)
    }
  }

  onCode (status: number): void {
    this.noticeFailure()
    this.original.code.call(this.reply, status)
    if (this.isInHooks) this.statusOfHook = this.reply.raw.statusCode
    if (this.failure !== undefined) this.failure.hasNewStatus = true
  }

  onHeader (name: string, value: unknown): void {
    this.noticeFailure()
    // Fastify sets the `Trailer` header just before it writes. That is the only way to learn the names of the trailers.
    const isAnnouncingTrailers = this.isInHooks && (name === 'Trailer' || name === 'Transfer-Encoding')
    if (!isAnnouncingTrailers) {
      this.original.header.call(this.reply, name, value)
      this.noticeRestoredType()
    } else if (name === 'Trailer') {
      for (const trailer of String(value).split(' ')) this.reply.removeTrailer(trailer)
    }
  }

  onType (contentType: string): void {
    this.noticeFailure()
    this.original.type.call(this.reply, contentType)
    this.noticeRestoredType()
  }

  onRemoveHeader (name: string): void {
    this.noticeFailure()
    if (this.isInHooks && name.toLowerCase() === 'content-type') this.hasHookRemovedType = true
    this.original.removeHeader.call(this.reply, name)
  }

  private get isAnswered (): boolean {
    return this.state === 'answered' || this.reply.raw.writableEnded
  }

  private get isInHooks (): boolean {
    return this.state === 'sending through hooks' && this.failure === undefined
  }

  // This is false once a hook has failed, because Fastify ignores the error of a reply that is sent.
  private get pretendsToBeSent (): boolean {
    return this.hasSkippedWait && this.isInHooks && !this.isCallingHooks && hasOwnContentType(this.reply)
  }

  // Fastify does not tell a plugin that an `onSend` hook has failed. The only public sign is that it removes the
  // content type before it calls an error handler. So this check runs before anything can set a new content type. If a
  // hook removes the content type itself, the sign is lost. Until that hook restores it, every send counts as a
  // failure.
  private noticeFailure (): void {
    if (this.state === 'in error handlers' || this.hasHookRemovedType || this.failure !== undefined) return
    // The next error handler copies the failure's headers to the reply.
    if (!hasOwnContentType(this.reply)) this.failure = { restoreHeaders: saveHeaders(this.reply) }
  }

  // Only the problem's own content type counts, because a parent's error handler may have set another one.
  private noticeRestoredType (): void {
    this.hasHookRemovedType &&= this.reply.getHeader('content-type') !== this.sending.contentType
  }

  /** @param payload What a parent's error handler has sent: the failure itself, or its own response to the failure. */
  private answerFailure (payload: unknown): void {
    const { reply, original } = this
    const failure = this.failure?.error ?? payload
    // An error handler that has set a status is sending its own response, so Fastify would not call the next handler.
    const isOwnAnswer = this.failure?.hasNewStatus === true && !isError(payload)
    this.fail(failure)

    const contentType = reply.getHeader('content-type') ?? this.sending.contentType
    this.isHandingOn = true
    if (!isOwnAnswer) runErrorHandlersToEnd(reply, original.send, failure)
    this.isHandingOn = false
    original.header.call(reply, 'content-type', contentType)
  }

  // After a hook has awaited something, its send cannot be told apart from that of a handler that keeps running after
  // the error. That handler's body may be the very data that the problem refuses.
  // A redirect has no body, so it is allowed from anyone.
  private isAnswerOfHook (payload: unknown): boolean {
    const { statusCode, request } = this.reply
    const isRedirect = payload === undefined && REDIRECTS.includes(statusCode) && statusCode !== this.sending.status
    return (this.isCallingHooks || isRedirect) && timeoutErrorOf(request) === undefined
  }

  private sendAnswerOfHook (payload: unknown): void {
    const { reply, sending } = this
    this.hasSkippedWait = false
    // This response is not a problem, so it gets Fastify's default content type and serializer.
    if (reply.getHeader('content-type') === sending.contentType) reply.type('application/json; charset=utf-8')
    this.sending = { ...sending, status: reply.statusCode, contentType: reply.getHeader('content-type') }
    // The problem also continues through the hooks. Before Fastify 5.11, its second `writeHead` would end the process.
    discardWritesAfterEnd(reply)
    this.original.send.call(reply.serializer(null as never), payload)
  }

  private dropSecondReply (payload: unknown): void {
    const { reply, sending: { status, contentType } } = this
    const warn = createWarn(reply.request)
    reply.code(status)
    this.statusOfHook = undefined
    skipWaitForResponse(reply, {
      pretendsToBeSent: () => this.pretendsToBeSent,
      onWait: () => {
        this.hasSkippedWait = true
        if (payload === undefined) warn(SECOND_REPLY_DROPPED)
      }
    })
    // Fastify itself calls `send()` after an async handler that returns nothing, and does not wait for that send.
    if (payload === undefined) return
    reply.header('content-type', contentType)
    // The body of a reply does not belong in the log.
    warn(SECOND_REPLY_DROPPED, isError(payload) ? payload : undefined)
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
  return reply[kGuard] !== undefined && reply[kGuard].state !== 'in error handlers'
}

/**
 * The 404 is sent without an error handler. So if a hook fails on it, the error handlers run as usual, as in Fastify.
 */
export function giveWayToErrorHandlers (reply: GuardedReply): void {
  if (reply[kGuard] !== undefined) reply[kGuard].state = 'in error handlers'
}

function isReportedByGuard (reply: GuardedReply, error: unknown): boolean {
  return reply[kGuard]?.takeOver(error) === true
}

function guardedSend (this: FastifyReply, payload?: unknown): FastifyReply {
  guard(this).onSend(payload)
  return this
}

function guardedCode (this: FastifyReply, status: number): FastifyReply {
  guard(this).onCode(status)
  return this
}

function guardedHeader (this: FastifyReply, name: string, value: unknown): FastifyReply {
  guard(this).onHeader(name, value)
  return this
}

function guardedType (this: FastifyReply, contentType: string): FastifyReply {
  guard(this).onType(contentType)
  return this
}

function guardedRemoveHeader (this: FastifyReply, name: string): FastifyReply {
  guard(this).onRemoveHeader(name)
  return this
}
