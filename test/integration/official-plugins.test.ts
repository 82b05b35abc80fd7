import { generateKeyPairSync } from 'node:crypto'
import t from 'tap'
import { blockOf, readPage } from '../support/docs'
import { build, problemOf } from './support/app'
import { runCode } from './support/docs'
import { tokenBuilder } from './support/tokens'

const PAGE = 'docs/integrations.md'

const OPTIONS = {
  'rate-limit': { max: 0 },
  'under-pressure': { healthCheck: async () => false, healthCheckInterval: 60_000 },
  jwt: { secret: 'dummy' },
  'bearer-auth': { keys: ['dummy'] },
  static: { root: __dirname }
}

const ROUTES = {
  multipart: { method: 'POST', handler: async (request) => (await request.file()).toBuffer() },
  jwt: { handler: (request) => request.jwtVerify() },
  websocket: { websocket: true }
}

const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } })
const tokenOf = tokenBuilder('dummy', { typ: 'JWT' })

const REQUESTS = {
  'A token with another algorithm': () => bearer(tokenOf({ alg: 'RS256' })),
  'Cut short': () => ({
    method: 'POST',
    headers: { 'content-type': 'multipart/form-data; boundary=x' },
    payload: '--x\r\ncontent-disposition: form-data; name="file"; filename="a"\r\n\r\nhalf'
  }),
  'Not multipart': () => ({ method: 'POST', payload: {} }),
  'An expired token': ({ jwt }) => bearer(jwt.sign({ exp: 1 })),
  'A token that is not valid yet': ({ jwt }) => bearer(jwt.sign({ nbf: 4e9 })),
  'A bad preflight': () => ({ method: 'OPTIONS' }),
  'No such file': () => ({ url: '/missing.txt' })
}

async function answerOf (t, plugin, request, problemOptions) {
  const { app } = await build(t, problemOptions)
  await app.register(require(`@fastify/${plugin}`), OPTIONS[plugin])
  app.route({ method: 'GET', url: '/', handler: () => 'fine', ...ROUTES[plugin] })
  const response = await app.inject({ url: '/', ...REQUESTS[request]?.(app) })

  const mediaType = response.headers['content-type']?.split(';')[0]
  if (mediaType === undefined) return `${response.statusCode} without a body`
  if (mediaType !== 'application/problem+json') return `${response.statusCode} \`${mediaType}\``
  const { status, detail } = problemOf(response)
  return detail === undefined ? `${status} problem` : `${status} problem: \`${detail}\``
}

t.test('the table of official plugins', async (t) => {
  const code = `${blockOf(PAGE, 'Official plugins')}return problemOptions`
  const setUp = await runCode(t, code)
  const rows = readPage(PAGE).match(/^\| [a-z].*\| \d{3} .*/gm).map((row) => row.split('|').map((cell) => cell.trim()))

  t.equal(new Set(rows.map(([, plugin]) => plugin)).size, 8)
  const notInTable = [
    '', 'jwt', 'A token with another algorithm', '500 problem', '401 problem: `The token is not valid`'
  ]
  for (const [, plugin, request, before, after] of [...rows, notInTable]) {
    t.equal(await answerOf(t, plugin, request, {}), before, request)
    t.equal(await answerOf(t, plugin, request, setUp), after === 'The same' ? before : after, request)
  }
})

t.test("a client's token gives a 401, and the server's configuration a 500", async (t) => {
  const problemOptions = await runCode(t, `${blockOf(PAGE, 'Official plugins')}return problemOptions`)
  async function statusOf (token, jwtOptions = {}, handler = (request) => request.jwtVerify()) {
    const { app } = await build(t, problemOptions)
    await app.register(require('@fastify/jwt'), { secret: 'dummy', ...jwtOptions })
    return (await app.get('/', handler).inject({ url: '/', ...bearer(token) })).statusCode
  }
  const { publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
  const badTokens = {
    algorithm: [tokenOf({ alg: 'none' })],
    'another algorithm': [tokenOf({ alg: 'RS256' })],
    expired: [tokenOf({}, { exp: 1 })],
    'not valid yet': [tokenOf({}, { nbf: 4e9 })],
    unsigned: [tokenOf({}, {}, '')],
    'one part': ['abc'],
    'claim type': [tokenOf({}, { exp: 'soon' })],
    'claim value': [tokenOf({}, { aud: 'other' }), { verify: { allowedAud: 'shop' } }],
    'missing claim': [tokenOf({}), { verify: { requiredClaims: ['sub'] } }],
    crit: [tokenOf({ crit: ['unknown'] })],
    payload: [tokenOf({}, 5)],
    malformed: ['a.b.c'],
    'wrong signature': [tokenOf({}, {}, 'AAAA')],
    'signature that is not base64url': [tokenOf({}, {}, '!!!!')],
    'short signature': [tokenOf({ alg: 'ES256' }, {}, 'AAAA'), {
      secret: { public: publicKey.export({ type: 'spki', format: 'pem' }) }
    }],
    typ: [tokenOf({ typ: 'other' }), { verify: { checkTyp: 'JWT' } }]
  }
  t.equal(await statusOf(tokenOf({})), 200)
  for (const [name, [token, options]] of Object.entries(badTokens)) {
    t.equal(await statusOf(token, options), 401, name)
    t.equal(await statusOf(token, options, ({ server }) => server.jwt.verify(token)), 401, `${name}, app.jwt.verify`)
  }

  const mistakes = {
    'a key service that is down': [{ secret: () => Promise.reject(new Error('Down')) }],
    'an invalid option': [{}, (request) => request.jwtVerify({ requiredClaims: 'sub' })],
    'signing a bad claim': [{}, ({ server }) => server.jwt.sign({ exp: 'soon' })],
    'an unusable key': [
      {},
      ({ server }) => server.jwt.verify(tokenOf({ alg: 'RS256' }), { key: '-----BEGIN RSA PUBLIC KEY-----\nAAAA\n' })
    ],
    'signing a string': [{}, ({ server }) => server.jwt.sign('text')],
    'signing with an unknown algorithm': [{}, ({ server }) => server.jwt.sign({}, { algorithm: 'XX256' })]
  }
  for (const [name, args] of Object.entries(mistakes)) t.equal(await statusOf(tokenOf({}), ...args), 500, name)
})
