import { type Failure, type Input, listsValues } from './failure'
import type { RequestPart } from './request-parts'
import { hasSubmittedParam } from './submitted-values'

// These match the end of a name in snake case.
const CREDENTIAL_NAMES = [
  /(token|secret|passw(or)?d|pass_?(phrase|code)|credential|signature|api_?key)s?$/,
  /(^|_)(auth|authorization|otp|pass|pin|pwd|(access|invite)_code)$/,
  /(?<!(sort|order|group|filter|search|cache|partition|primary|foreign|field|message|translation)_)(?<![a-z])keys?$/
]
const MAX_NAME_LENGTH = 60

/** Removes the parameters of a failure if they may contain a credential, or a value from the request. */
export function withoutPrivateParams (failure: Failure, part: RequestPart, input: Input): Failure {
  const { keys, keyword, appMessage, mayQuoteRequest } = failure
  const isPrivate = mayNameCredential(failure, part) || (mayQuoteRequest === true && hasSubmittedParam(failure, input))
  return isPrivate ? { keys, keyword, appMessage, hasHiddenParams: true } : failure
}

/** A schema that lists the allowed values may be checking an API key. */
function mayNameCredential (failure: Failure, part: RequestPart): boolean {
  if (failure.keyword === 'const' && part.name !== 'body') return true
  return namesAllowedValue(failure) && (part.name === 'header' || isCredential(failure.keys))
}

function namesAllowedValue (failure: Failure): boolean {
  const { keyword, params } = failure
  // `value` and `values` are rules of Valibot. Zod 3 writes the values of an enum in place of a type.
  return listsValues(failure) || keyword === 'value' || keyword === 'values' ||
    (keyword === 'type' && /['"\d]/.test(`${params?.type}`))
}

function isCredential (keys: string[]): boolean {
  const name = keys.findLast((key) => !/^\d+$/.test(key))?.slice(-MAX_NAME_LENGTH) ?? ''
  const snakeCase = name.replace(/(?<=[a-z\d])(?=[A-Z])|[-. ]/g, '_').toLowerCase()
  return CREDENTIAL_NAMES.some((pattern) => pattern.test(snakeCase))
}
