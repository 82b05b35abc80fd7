import { execFileSync } from 'node:child_process'
import { createServer, get } from 'node:http'
import https from 'node:https'
import { createServer as createTcpServer } from 'node:net'
import basicAuth from '@fastify/basic-auth'
import * as grpc from '@grpc/grpc-js'
import axios from 'axios'
import nodeFetch from 'node-fetch-2'
import t from 'tap'
import undici from 'undici'
import { blockOf } from '../support/docs'
import { bareApp, build, errorWith, problemOf } from './support/app'
import { runCode } from './support/docs'
import { listenOnLoopback } from './support/mock'

function callGrpc (port, options = {}) {
  const settings = { 'grpc.enable_http_proxy': 0 }
  const client = new grpc.Client(`127.0.0.1:${port}`, grpc.credentials.createInsecure(), settings)
  const same = (bytes) => bytes
  return new Promise((_resolve, reject) => client.makeUnaryRequest('/a/b', same, same, Buffer.of(), options, reject))
    .finally(() => client.close())
}

/** Makes each call in the callback of @fastify/basic-auth. An outage is a 500, and a refusal stays a 401. */
async function checkAnswers (t, outages, refusals, { areRefusalsOurs }) {
  const { app, logs } = await build(t)
  let call
  await app.register(basicAuth, { validate: async () => { await call() } })
  app.get('/', { onRequest: app.basicAuth }, () => 'never')
  for (const [calls, expected] of [[outages, [500, false, 50]], [refusals, [401, areRefusalsOurs, 30]]]) {
    for (const name of Object.keys(calls)) {
      logs.length = 0
      call = calls[name]
      const authorization = `Basic ${btoa('ann:password')}`
      const { status, detail } = problemOf(await app.inject({ url: '/', headers: { authorization } }))
      t.strictSame([status, detail !== undefined, logs.find(({ problem }) => problem).level], expected, name)
    }
  }
}

t.test('a slow or broken identity service does not look like bad credentials', async (t) => {
  const jose = await import('jose')
  const { privateKey, publicKey } = await jose.generateKeyPair('ES256')
  const keys = [await jose.exportJWK(publicKey)]
  const port = await listenOnLoopback(t, createServer(({ url, socket }, response) => {
    if (url === '/drop') socket.destroy()
    if (url === '/half') response.write('half')
    if (url === '/down') response.writeHead(503).end()
    if (url === '/keys') response.end(JSON.stringify({ keys }))
  }))
  const silentPort = await listenOnLoopback(t, createTcpServer())
  const url = `http://127.0.0.1:${port}`
  async function verify (path, { expires = '1h', key = privateKey, timeoutDuration = 5000 } = {}) {
    const token = await new jose.SignJWT({}).setProtectedHeader({ alg: 'ES256' }).setExpirationTime(expires).sign(key)
    return jose.jwtVerify(token, jose.createRemoteJWKSet(new URL(url + path), { timeoutDuration }))
  }

  const outages = {
    'fetch, a timeout': () => fetch(url, { signal: AbortSignal.timeout(20) }),
    'fetch, an abort': () => fetch(url, { signal: AbortSignal.abort() }),
    'fetch, a dropped socket': () => fetch(`${url}/drop`),
    'undici, no head': () => undici.request(url, { headersTimeout: 20 }),
    'undici, no body': async () => (await undici.request(`${url}/half`, { bodyTimeout: 20 })).body.text(),
    'undici, a dropped socket': () => undici.request(`${url}/drop`),
    'node:http': () => new Promise((_resolve, reject) => get(`${url}/drop`).on('error', reject)),
    'axios, a timeout': () => axios.get(url, { timeout: 20, proxy: false }),
    'axios, a signal': () => axios.get(url, { signal: AbortSignal.timeout(20), proxy: false }),
    got: async () => (await import('got')).default(url, { timeout: { request: 20 }, retry: { limit: 0 } }),
    ky: async () => (await import('ky')).default(url, { timeout: 20, retry: 0 }),
    'ky, a dropped socket': async () => (await import('ky')).default(`${url}/drop`, { retry: 0 }),
    'ky 1, a dropped socket': async () => (await import('ky-1')).default(`${url}/drop`, { retry: 0 }),
    'jose, a timeout': () => verify('/', { timeoutDuration: 20 }),
    'jose, no key set': () => verify('/down'),
    'gRPC, unavailable': () => callGrpc(port),
    'gRPC, a deadline': () => callGrpc(silentPort, { deadline: Date.now() + 50 })
  }
  const refusals = {
    'an expired token': () => verify('/keys', { expires: '-1h' }),
    'a forged token': async () => verify('/keys', { key: (await jose.generateKeyPair('ES256')).privateKey }),
    'no token': () => jose.jwtVerify('x', publicKey)
  }
  await checkAnswers(t, outages, refusals, { areRefusalsOurs: false })
})

t.test('a failure of DNS or TLS does not look like bad credentials', async (t) => {
  const { default: got } = await import('got')
  const request = 'req -x509 -newkey rsa:2048 -nodes -keyout - -days 1 -subj /CN=identity.internal'
  const pem = execFileSync('openssl', request.split(' '), { stdio: 'pipe' })
  const url = `https://127.0.0.1:${await listenOnLoopback(t, https.createServer({ key: pem, cert: pem }))}`
  const asksForCertificate = https.createServer({ key: pem, cert: pem, requestCert: true })
  const mutualTls = `https://127.0.0.1:${await listenOnLoopback(t, asksForCertificate)}`
  const withoutTls = `https://127.0.0.1:${await listenOnLoopback(t, createServer())}`
  const lookup = (hostname, _options, done) =>
    setImmediate(done, errorWith({ code: 'EAI_AGAIN', syscall: 'getaddrinfo' }, `getaddrinfo EAI_AGAIN ${hostname}`))

  const clients = {
    axios: (url, options) => axios.get(url, { proxy: false, httpsAgent: new https.Agent(options) }),
    got: (url, options) => got(url, { retry: { limit: 0 }, agent: { https: new https.Agent(options) } }),
    undici: (url, connect) => undici.request(url, { dispatcher: new undici.Agent({ connect }) }),
    fetch: (url, connect) => undici.fetch(url, { dispatcher: new undici.Agent({ connect }) }),
    'node:https': (url, options) => new Promise((_resolve, reject) => https.get(url, options).on('error', reject))
  }
  const faults = {
    DNS: ['https://identity.invalid', { lookup }],
    'a self-signed certificate': [url, {}],
    'a certificate with another name': [url, { ca: pem }],
    'no client certificate': [mutualTls, { rejectUnauthorized: false }],
    'a server without TLS': [withoutTls, {}]
  }
  const outages = Object.entries(clients).flatMap(([client, call]) =>
    Object.entries(faults).map(([fault, args]) => [`${client}, ${fault}`, () => call(...args)]))
  // node-fetch 2 copies only the code of OpenSSL's error.
  outages.push(['node-fetch 2', () => nodeFetch(mutualTls, { agent: new https.Agent({ rejectUnauthorized: false }) })])
  const own = [{ code: 'ENOTFOUND' }, { code: 'CERT_HAS_EXPIRED' }, { code: 'ERR_SSL_REQUIRED' }]
  const refusals = [...own, { name: 'RequestError', options: {} }]
    .map((members) => [JSON.stringify(members), () => { throw errorWith(members, 'Refused') }])
  await checkAnswers(t, Object.fromEntries(outages), Object.fromEntries(refusals), { areRefusalsOurs: true })
})

t.test('the recipe answers 502 and 504 for a service that is down, where the default is a 500', async (t) => {
  const recipe = blockOf('docs/recipes.md', 'Answer 502 or 504 when a service is down').replaceAll('2000', '100')
  const withoutRecipe = recipe.replace(', onError }', ' }').replace(/attempt\((.*), toGatewayError\)/, '$1')
  const closed = createServer()
  const ports = {
    refused: await listenOnLoopback(t, closed),
    dropped: await listenOnLoopback(t, createServer(({ socket }) => socket.destroy())),
    silent: await listenOnLoopback(t, createServer(() => {}))
  }
  closed.close()
  for (const [code, fault, expected] of [
    [recipe, 'refused', [502, 502]],
    [recipe, 'dropped', [502, 502]],
    [recipe, 'silent', [504, 504]],
    [withoutRecipe, 'refused', [500, 500]]
  ] as const) {
    const { app, errors } = bareApp(t)
    await runCode(t, code, { app, serviceUrl: `http://127.0.0.1:${ports[fault]}` })
    const problems = [problemOf(await app.inject('/rates')), problemOf(await app.inject('/stock'))]
    t.strictSame(problems.map(({ status, detail }) => detail ?? status), expected, fault)
    t.equal(errors().length, 2)
  }

  const { app } = bareApp(t)
  const failing = await listenOnLoopback(t, createServer((_request, response) => response.writeHead(503).end('{}')))
  await runCode(t, recipe, { app, serviceUrl: `http://127.0.0.1:${failing}` })
  t.equal(problemOf(await app.inject('/rates')).status, 502)
})

t.test("the claims of jose's expired token stay out of the log", async (t) => {
  const jose = await import('jose')
  const key = Buffer.alloc(32)
  const claims = { email: 'ann@example.com', exp: 1 }
  const token = await new jose.SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(key)
  const { app, logs } = await build(t)
  app.get('/', (_request, reply) => jose.jwtVerify(token, key).catch((error) => reply.unauthorized(error)))
  await app.inject('/')
  t.strictSame(logs.find(({ problem }) => problem).causes.at(-1).keys, ['claim', 'reason', 'payload'])
  t.notMatch(JSON.stringify(logs), 'ann@example.com')
})
