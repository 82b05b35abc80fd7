import type { FastifyRequest } from 'fastify'
import type { Warn } from '../util/user-callback'
import type { Mapper } from './mappers'

export interface ValidationSettings {
  status: number
  maxErrors: number
  thrown: boolean
  params: boolean
  code: string
  type?: string | undefined
  title?: string | undefined
}

/** What decides which problem a thrown value becomes. */
export interface Context {
  settings: { mappers: readonly Mapper[], validation: ValidationSettings, hideForeignMessages: boolean | 'auto' }
  warn: Warn
  request?: FastifyRequest
  /** The status that the app gave `reply.code()`. */
  replyStatus?: number | undefined
}
