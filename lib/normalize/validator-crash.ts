import type { FastifyRequest } from 'fastify'
import { read } from '../util/safe-read'
import type { RequestPart } from '../validation/request-parts'
import { validatorOf } from '../validation/route-input'
import { ownStatusOf } from './marks'
import { internalKindOf } from './internal-errors'

/** Fastify marks whatever an async validator rejects with as a 400, even when the validator's database is down. */
export function isValidatorCrash (error: unknown, part: RequestPart, request: FastifyRequest | undefined): boolean {
  if (internalKindOf(error) === 'infrastructure') return true
  const isMeantForClient = ownStatusOf(error) !== 400 || read(error, 'expose') === true
  // Ajv rejects an invalid value with a list of issues, so any other error was thrown by a custom keyword.
  return !isMeantForClient && request !== undefined && read(validatorOf(request, part), '$async') === true
}
