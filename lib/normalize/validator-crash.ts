import type { FastifyRequest } from 'fastify'
import { mediaTypeOf } from '../util/media-type'
import { read } from '../util/safe-read'
import { ownStatusOf } from './foreign'
import { internalKindOf } from './internal-errors'

/** Fastify marks whatever an async validator rejects with as a 400, even when the validator's database is down. */
export function isValidatorCrash (error: unknown, part: string, request: FastifyRequest | undefined): boolean {
  // An error that refuses a value has this member, also the one that Ajv throws for an `$async` schema.
  if (read(error, 'validation') !== undefined) return false
  if (internalKindOf(error) === 'infrastructure') return true
  const isMeantForClient = ownStatusOf(error) !== 400 || read(error, 'expose') === true
  return !isMeantForClient && request !== undefined && usesAsyncAjv(request, part)
}

function usesAsyncAjv (request: FastifyRequest, part: string): boolean {
  const validator = request.getValidationFunction(part as 'body')
  // A body may have a validator for each media type.
  return read(read(validator, mediaTypeOf(request.headers['content-type'])) ?? validator, '$async') === true
}
