import t from 'tap'
import { statusFromTokenError, toProblem } from '../../lib'
import { errorWith } from '../support/app'

// test/integration/tokens.test.ts has the real libraries.
const answerTo = (value) => toProblem(value, { mappers: [statusFromTokenError] }).toJSON()

t.test("statusFromTokenError answers a client's token with 401", async (t) => {
  for (const members of [{ code: 'ERR_JWT_EXPIRED' }, { name: 'TokenExpiredError', expiredAt: new Date() }]) {
    t.has(answerTo(errorWith(members)), { status: 401, detail: 'The token has expired' })
  }
  for (const members of [
    { code: 'FAST_JWT_MALFORMED', statusCode: 401 },
    { code: 'ERR_JOSE_NOT_SUPPORTED', message: 'alg none is not supported' },
    { name: 'JsonWebTokenError', message: 'invalid signature' },
    { name: 'TypeError', message: '"ES256" signatures must be "64" bytes, saw "3"' }
  ]) t.has(answerTo(errorWith(members)), { status: 401, detail: 'The token is not valid' })
})

t.test("it skips the server's faults, look-alikes, and an error that the app gave another status", async (t) => {
  for (const value of [
    errorWith({ code: 'FAST_JWT_VERIFY_ERROR', originalError: { code: 'ERR_OSSL_UNSUPPORTED' } }),
    errorWith({ code: 'FAST_JWT_INVALID_TYPE' }, 'The payload must be an object.'),
    errorWith({ name: 'JsonWebTokenError' }, 'secret or public key must be provided'),
    errorWith({ name: 'TokenExpiredError' }),
    new Error('invalid signature'),
    null
  ]) t.equal(answerTo(value).status, 500)
  t.equal(answerTo(errorWith({ code: 'ERR_JWT_EXPIRED', statusCode: 410 })).status, 410)
})
