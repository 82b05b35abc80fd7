import type { FastifyReply } from 'fastify'
import { read } from '../util/safe-read'
import { dropLines } from './drop-lines'
import { hasOwnContentType, saveHeaders } from './headers'
import { createWarn } from './log'

const kGuard = Symbol('fastify-problem-json.guard')

type GuardedReply = FastifyReply & { [kGuard]?: ReplyGuard }

type State = 'in error handlers' | 'sending through hooks' | 'hooks failed' | 'done'

// Replaces a serializer of the app's, which was meant for the response that failed.
const serialize = (body: unknown): string => typeof body === 'string' ? body : JSON.stringify(body)

/**
 * Stands between a failing reply and Fastify, so that the reply ends in exactly one problem.
 *
 * Fastify never runs an error handler twice. If an `onSend` hook fails on a problem, the failure goes to the next
 * handler up, which sends its message. No public API prevents that, so the guard takes over `send`, `header` and `type`
 * of this one reply. What a call means then depends on the state.
 */
class ReplyGuard {
  private state: State = 'in error handlers'
  private readonly original: Pick<FastifyReply, 'send' | 'header' | 'type'>
  private sending?: { status: number, contentType: unknown, onFailure: (failure: unknown) => void }
  private restoreHeaders?: () => void

  constructor (private readonly reply: FastifyReply) {
    this.original = { send: reply.send, header: reply.header, type: reply.type }
    dropLines(reply.log, isLineOfNextErrorHandler)
    reply.send = guardedSend
    reply.header = guardedHeader
    reply.type = guardedType
  }

  get hasProblem (): boolean {
    return this.state !== 'in error handlers'
  }

  get hadProblem (): boolean {
    return this.sending !== undefined
  }

  giveWay (): void {
    this.state = 'in error handlers'
  }

  /** Sends the body through the `onSend` hooks. If they fail, `onFailure` has to end the response without them. */
  sendProblem (body: string, onFailure: (failure: unknown) => void): void {
    const { reply } = this
    this.state = 'sending through hooks'
    this.sending = { status: reply.statusCode, contentType: reply.getHeader('content-type'), onFailure }
    try {
      this.original.send.call(reply.serializer(serialize), body)
    } catch (failure) {
      this.fail(failure)
    }
  }

  onSend (payload: unknown): void {
    switch (this.updateState()) {
      case 'in error handlers':
        this.original.send.call(this.reply, payload)
        break
      case 'sending through hooks':
        this.dropSecondReply(payload)
        break
      case 'hooks failed':
        this.fail(payload)
        break
      case 'done':
        // Fastify logs that the reply was already sent.
        if (this.reply.sent) this.original.send.call(this.reply, payload)
    }
  }

  onHeader (name: string, value: unknown): void {
    // Fastify announces a reply's trailers just before it writes, which is the only way to learn their names.
    const isAnnouncingTrailers = name === 'Trailer' || name === 'Transfer-Encoding'
    if (this.updateState() !== 'sending through hooks' || !isAnnouncingTrailers) {
      this.original.header.call(this.reply, name, value)
    } else if (name === 'Trailer') {
      for (const trailer of String(value).split(' ')) this.reply.removeTrailer(trailer)
    }
  }

  onType (contentType: string): void {
    this.updateState()
    this.original.type.call(this.reply, contentType)
  }

  fail (failure: unknown): void {
    const isAnswered = this.updateState() === 'done'
    this.state = 'done'
    this.restoreHeaders?.()
    if (!isAnswered) this.sending!.onFailure(failure)
  }

  // Fastify reports no failure of the hooks. The one public sign is that it removes the content type before it calls
  // an error handler, so this runs before anything can set a new one.
  updateState (): State {
    if (this.state === 'in error handlers') return this.state
    if (this.reply.raw.writableEnded) {
      this.state = 'done'
    } else if (this.state === 'sending through hooks' && !hasOwnContentType(this.reply)) {
      this.state = 'hooks failed'
      // The next error handler copies the failure's headers to the reply.
      this.restoreHeaders = saveHeaders(this.reply)
    }
    return this.state
  }

  private dropSecondReply (payload: unknown): void {
    const { status, contentType } = this.sending!
    this.reply.code(status)
    // An async handler that does not return its reply ends in an empty send.
    if (payload === undefined) return
    this.reply.header('content-type', contentType)
    createWarn(this.reply.request)('A second reply was dropped, since a problem is on its way', payload)
  }
}

/** The reply's guard, which is made on first use. */
export function guardOf (reply: GuardedReply): ReplyGuard {
  return (reply[kGuard] ??= new ReplyGuard(reply))
}

/** True from the moment that a problem is sent through the hooks. */
export function hasProblem (reply: GuardedReply): boolean {
  return reply[kGuard]?.hasProblem === true
}

/** Also true once the hooks have failed on that problem, and the error handlers have the failure. */
export function hadProblem (reply: GuardedReply): boolean {
  return reply[kGuard]?.hadProblem === true
}

/** The 404 is sent before any error. As in Fastify, a hook that fails on it gives an error like any other. */
export function giveWayToErrorHandlers (reply: GuardedReply): void {
  reply[kGuard]?.giveWay()
}

// Fastify's own error handler would log a failure of the hooks a second time, and under the wrong status.
function isLineOfNextErrorHandler (entry: unknown): boolean {
  const reply = read(entry, 'res') as GuardedReply | undefined
  return reply?.[kGuard]?.updateState() === 'hooks failed'
}

function guardedSend (this: FastifyReply, payload?: unknown): FastifyReply {
  guardOf(this).onSend(payload)
  return this
}

function guardedHeader (this: FastifyReply, name: string, value: unknown): FastifyReply {
  guardOf(this).onHeader(name, value)
  return this
}

function guardedType (this: FastifyReply, contentType: string): FastifyReply {
  guardOf(this).onType(contentType)
  return this
}
