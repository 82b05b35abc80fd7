import { generateKeyPairSync } from 'node:crypto'
import { createServer } from 'node:http'
import { statusFromTokenError } from 'fastify-problem-json'
import jwt from 'jsonwebtoken'
import t from 'tap'
import { problemOf, thrower } from './support/app'
import { listenOnLoopback } from './support/mock'
import { tokenBuilder } from './support/tokens'

const KEY = 'a dummy key of thirty-two bytes.'
const tokenOf = tokenBuilder(KEY)

const BAD_TOKENS = [
  undefined, '', 'abc', 'a.b.c', tokenOf({}, { nbf: 4e9 }), tokenOf({}, { exp: 'soon' }), tokenOf({}, {}, 'AAAA'),
  tokenOf({}, {}, ''), tokenOf({ alg: 'none' }, {}, '')
]

/** Each error is also checked without its stack, since no status may depend on a frame. */
async function check (t, { expired, invalid, faults }) {
  const { respond } = await thrower(t, { mappers: [statusFromTokenError] })
  const challenge = 'Bearer error="invalid_token"'
  for (const [calls, expected] of [
    [expired, [401, 'The token has expired', challenge]],
    [invalid, [401, 'The token is not valid', challenge]],
    [faults, [500, undefined, undefined]]
  ]) {
    for (const call of calls) {
      const error = await (async () => call())().then(() => t.fail(`no error: ${call}`), (error) => error)
      for (const stack of [error.stack, '']) {
        const response = await respond(Object.assign(error, { stack }))
        const { status, detail } = problemOf(response)
        t.strictSame([status, detail, response.headers['www-authenticate']], expected, error.message)
      }
    }
  }
}

t.test('jose', async (t) => {
  const jose = await import('jose')
  const key = Buffer.from(KEY)
  const verify = (token, options = {}, usedKey: any = key) => () => jose.jwtVerify(token, usedKey, options)
  const port = await listenOnLoopback(t, createServer(({ url }, response) =>
    url === '/keys' ? response.end('{"keys":[]}') : response.writeHead(url === '/down' ? 503 : 200).end('{}')))
  const keysAt = (path) => jose.createRemoteJWKSet(new URL(`http://127.0.0.1:${port}${path}`))
  const sign = (header, usedKey: any = key) => () => new jose.SignJWT({}).setProtectedHeader(header).sign(usedKey)
  const encrypt = (header, usedKey) => new jose.EncryptJWT({}).setProtectedHeader(header).encrypt(usedKey)
  const direct = { alg: 'dir', enc: 'A256GCM' }
  await check(t, {
    expired: [verify(tokenOf({}, { exp: 1 }))],
    invalid: [
      ...[...BAD_TOKENS, tokenOf({}, 5), tokenOf({ crit: ['x'], x: 1 })].map((token) => verify(token)),
      verify(tokenOf(), { audience: 'shop' }),
      ...['RS256', 'XX256'].map((alg) => verify(tokenOf({ alg }), { algorithms: ['HS256'] })),
      ...['RS256', 'HS256'].map((alg) => verify(tokenOf({ alg }), {}, keysAt('/keys'))),
      () => jose.jwtDecrypt('abc', key),
      async () => jose.jwtDecrypt(await encrypt(direct, Buffer.alloc(32)), key)
    ],
    faults: [
      ...[null, KEY].map((badKey) => verify(tokenOf(), {}, badKey)),
      ...['/down', '/malformed'].map((path) => verify(tokenOf({ alg: 'RS256' }), {}, keysAt(path))),
      () => jose.importSPKI('no key', 'RS256'),
      () => new jose.SignJWT({}).sign(key),
      sign({}), sign({ alg: 'XX256' }), sign({ alg: 'RS256' }), sign({ alg: 'HS256' }, null),
      () => encrypt({}, key),
      () => encrypt(direct, Buffer.alloc(3))
    ]
  })
})

t.test('jsonwebtoken', async (t) => {
  const verify = (token, options = {}, key: any = KEY) => () => jwt.verify(token, key, options)
  const { publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  await check(t, {
    expired: [verify(tokenOf({}, { exp: 1 })), verify(tokenOf({}, { iat: 1 }), { maxAge: 1 })],
    invalid: [
      ...[...BAD_TOKENS, ['a'], tokenOf({ alg: 'RS256' })].map((token) => verify(token)),
      ...[{ audience: 'shop' }, { issuer: 'shop' }, { maxAge: 1 }].map((options) => verify(tokenOf(), options)),
      verify(tokenOf({ alg: 'ES256' }, {}, 'AAAA'), {}, publicKey)
    ],
    faults: [
      ...[null, '', {}].map((badKey) => verify(tokenOf(), {}, badKey)),
      verify(tokenOf({ alg: 'RS256' }), { algorithms: ['RS256'] }),
      verify(tokenOf(), { clockTimestamp: 'now' }),
      () => new Promise(
        (_resolve, reject) => jwt.verify(tokenOf(), (_header, done) => done(new Error('Down')), reject)
      ),
      () => jwt.sign({}, ''),
      () => jwt.sign({}, KEY, { algorithm: 'XX256' })
    ]
  })
})
