import { read, readString } from '../util/safe-read'
import { anyPattern } from '../util/text'

// These libraries use some codes and classes both for a client's token and for a mistake of the server.
// Only the message tells the two apart, because a status must not depend on the stack.

const EXPIRED_CODE = /^(ERR_JWT|FAST_JWT)_EXPIRED$/
const INVALID_CODE = anyPattern(
  // jose
  /^ERR_(JW[EST]_INVALID|JWT_CLAIM_VALIDATION_FAILED|JWS_SIGNATURE_VERIFICATION_FAILED|JWE_DECRYPTION_FAILED)$/,
  /^ERR_(JOSE_ALG_NOT_ALLOWED|JWKS_NO_MATCHING_KEY)$/,
  // fast-jwt, which @fastify/jwt uses
  /^FAST_JWT_(INACTIVE|MALFORMED|MISSING_(REQUIRED_CLAIM|SIGNATURE)|VERIFY_ERROR)$/,
  /^FAST_JWT_INVALID_(ALGORITHM|CLAIM_(TYPE|VALUE)|CRIT_HEADER|PAYLOAD|SIGNATURE|TYPE)$/
)
// Signing or encrypting gives these messages, under the codes above.
const SERVER_MESSAGE = anyPattern(
  /must be called before #|Header Parameter missing or invalid$|^JWTs MUST NOT|^Invalid Content Encryption Key/,
  /^The payload must be an object\.$|^The \w+ claim must be a positive integer|^When using password/
)
const UNSUPPORTED_BY_JOSE = /^(alg none is not|Unsupported "alg" value for a JSON Web Key Set|Extension Header)/
const INVALID_BY_JSONWEBTOKEN = anyPattern(
  /^jwt (must be provided|must be a string|malformed|signature is required|not active)$/,
  /^(invalid (token|algorithm|signature|(nbf|exp) value)$|jwt \w+ invalid\. |iat required )/
)
// jsonwebtoken passes on this `TypeError` of its dependency.
const WRONG_SIGNATURE_LENGTH = /^"ES\d+" signatures must be "\d+" bytes/

/** What is wrong with a client's token, if jose, jsonwebtoken or fast-jwt has rejected it. */
export function tokenFaultOf (error: unknown): 'expired' | 'invalid' | undefined {
  const name = readString(error, 'name') ?? ''
  const code = readString(error, 'code') ?? ''
  const message = readString(error, 'message') ?? ''
  if (EXPIRED_CODE.test(code) || (name === 'TokenExpiredError' && read(error, 'expiredAt') !== undefined)) {
    return 'expired'
  }
  // If OpenSSL has failed, it could not use the server's key.
  const isKeyUnusable = readString(read(error, 'originalError'), 'code')?.startsWith('ERR_OSSL') === true
  const isInvalid = (INVALID_CODE.test(code) && !SERVER_MESSAGE.test(message) && !isKeyUnusable) ||
    (code === 'ERR_JOSE_NOT_SUPPORTED' && UNSUPPORTED_BY_JOSE.test(message)) ||
    (/^(JsonWebToken|NotBefore)Error$/.test(name) && INVALID_BY_JSONWEBTOKEN.test(message)) ||
    (name === 'TypeError' && WRONG_SIGNATURE_LENGTH.test(message))
  return isInvalid ? 'invalid' : undefined
}
