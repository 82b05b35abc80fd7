import { createServer } from 'node:http'
import basicAuth from '@fastify/basic-auth'
import Boom from '@hapi/boom'
import axios from 'axios'
import OpenAI from 'openai'
import Stripe from 'stripe'
import t from 'tap'
import undici from 'undici'
import { readProblem } from 'fastify-problem-json/client'
import { build, problemOf, SECRET, thrower } from './support/app'
import { listenOnLoopback } from './support/mock'
import { sdkCalls } from './support/sdks'

function twilioAt (url) {
  const twilio = require('twilio')
  const client = new twilio.RequestClient()
  const httpClient = { request: (options) => client.request({ ...options, uri: url }) }
  return twilio('AC0', 'dummy', { httpClient })
}

t.test("another server's error is a bare 500", async (t) => {
  const upstream = createServer((request, response) => {
    response.sendDate = request.url !== '/no-date'
    response.writeHead(401, {
      'content-type': 'application/problem+json',
      'set-cookie': `session=${SECRET}`,
      'www-authenticate': SECRET
    })
    if (request.url.startsWith('/text')) return response.end(SECRET)
    response.end(JSON.stringify({ status: 401, code: SECRET, message: SECRET, error: { message: SECRET } }))
  })
  const port = await listenOnLoopback(t, upstream)
  const url = `http://127.0.0.1:${port}`

  const dispatcher = new undici.Agent().compose(undici.interceptors.responseError())
  const calls = {
    axios: () => axios.get(url, { proxy: false }),
    undici: () => undici.request(url, { dispatcher }),
    'undici, without a date': () => undici.request(`${url}/no-date`, { dispatcher }),
    'undici retry': () =>
      undici.request(`${url}/no-date`, {
        dispatcher: new undici.RetryAgent(new undici.Agent(), { maxRetries: 0, statusCodes: [401] })
      }),
    got: async () => (await import('got')).default(url),
    ky: async () => (await import('ky')).default(url),
    openai: () => new OpenAI({ apiKey: 'test', baseURL: url, maxRetries: 0 }).models.list(),
    stripe: () =>
      new Stripe('sk_test', {
        host: '127.0.0.1',
        port,
        protocol: 'http',
        maxNetworkRetries: 0,
        telemetry: false
      }).customers.list(),
    twilio: () => twilioAt(url).messages.list(),
    'twilio, without JSON': () => twilioAt(`${url}/text`).messages.list(),
    'supabase auth': async () => {
      const client = new (require('@supabase/auth-js').AuthClient)({ url, autoRefreshToken: false })
      throw (await client.signInWithPassword({ email: 'ann@example.com', password: 'dummy' })).error
    },
    'supabase storage': async () => {
      throw (await new (require('@supabase/storage-js').StorageClient)(url).listBuckets()).error
    },
    dockerode: () => new (require('dockerode'))({ protocol: 'http', host: '127.0.0.1', port }).listContainers(),
    genai: async () => {
      const { GoogleGenAI } = await import('@google/genai')
      return new GoogleGenAI({ apiKey: 'dummy', vertexai: false, httpOptions: { baseUrl: url } }).models.list()
    },
    pocketbase: async () => {
      const { default: PocketBase } = await import('pocketbase')
      return new PocketBase(url).collection('orders').getList()
    },
    'a Response': async () => {
      throw await fetch(url)
    },
    'a received document': async () => {
      throw await readProblem(await fetch(url))
    }
  }

  const { answer, errors } = await thrower(t, { instance: false, requestId: false })
  for (const [name, call] of Object.entries(calls)) {
    const error = await call().then(() => t.fail(`${name} did not throw`), (error) => error)
    t.equal(error.status ?? error.statusCode ?? error.response.status ?? error.response.statusCode, 401, name)
    const document = await answer(error, { before: (reply) => reply.code(404) })
    t.strictSame(document, { type: 'about:blank', title: 'Internal Server Error', status: 500 }, name)
    t.equal(errors().length, 1, name)
    // Boom cannot wrap PocketBase's error, whose `data` is read-only.
    if (!(error instanceof Error) || name === 'pocketbase') continue
    const chosen = await answer(Boom.badGateway('Payments are down', error))
    t.strictSame(chosen, { type: 'about:blank', title: 'Bad Gateway', status: 502 }, name)
  }
})

t.test('an SDK that keeps only the status gives a bare 500 too, also in an auth callback', async (t) => {
  let status, isJson
  const port = await listenOnLoopback(t, createServer(({ url }, response) => {
    response.writeHead(status, { 'content-type': isJson ? 'application/json' : 'text/plain' })
    if (!isJson) return response.end(SECRET)
    if (url.startsWith('/emails')) {
      return response.end(JSON.stringify({ statusCode: status, name: 'not_found', message: SECRET }))
    }
    const error = { code: 'BAD_REQUEST_ERROR', description: SECRET, message: SECRET }
    response.end(JSON.stringify({ message: SECRET, Message: SECRET, ErrorCode: 10, error, errors: [error] }))
  }))
  // Resend prints each error.
  t.capture(console, 'error')
  const { app } = await build(t)
  let call
  await app.register(basicAuth, { validate: async () => { await call() } })
  app.get('/handler', async () => call())
  app.get('/auth', { onRequest: app.basicAuth }, () => 'never')

  const headers = { authorization: `Basic ${btoa('ann:password')}` }
  for (const [name, sdkCall] of Object.entries(await sdkCalls(t, `http://127.0.0.1:${port}`))) {
    const statuses = []
    for ([status, isJson] of [[401, true], [404, true], [429, true], [403, false]] as any) {
      // Algolia waits and tries again after a 429. WorkOS and Discord throw an error without a status here.
      if (['Algolia 429', 'Discord 429', 'WorkOS 403'].includes(`${name} ${status}`)) continue
      call = sdkCall
      for (const url of ['/handler', '/auth']) statuses.push(problemOf(await app.inject({ url, headers })).status)
    }
    t.strictSame([...new Set(statuses)], [500], name)
  }
})

t.test("no HTTP client's credentials, query or body reach the log", async (t) => {
  const port = await listenOnLoopback(t, createServer(({ url, socket }, response) => {
    if (url.startsWith('/drop')) return socket.destroy()
    response.writeHead(401, { 'content-type': 'application/json' }).end('{"reason":"The key has expired"}')
  }))
  const headers = { authorization: `Bearer ${SECRET}`, 'x-api-key': SECRET }
  const json = { card: SECRET }
  const clients = {
    axios: (url) => axios.post(
      url,
      json,
      { headers, params: json, auth: { username: 'a', password: SECRET }, proxy: false }
    ),
    'axios, as a stream': (url) => axios.post(url, json, { headers, responseType: 'stream', proxy: false }),
    superagent: (url) => require('superagent').post(url).set(headers).send(json),
    got: async (url) => (await import('got')).default.post(url, { headers, json }),
    ky: async (url) => (await import('ky')).default.post(url, { headers, json }),
    'ky 1': async (url) => (await import('ky-1')).default.post(url, { headers, json }),
    ofetch: async (url) => (await import('ofetch')).ofetch(url, { method: 'POST', headers, body: json })
  }
  const { answer, errors } = await thrower(t)
  for (const [name, call] of Object.entries(clients)) {
    for (const path of ['/pay', '/drop']) {
      const error = await call(`http://127.0.0.1:${port}${path}?key=${SECRET}`).catch((error) => error)
      for (const thrown of [error, new Error('Not paid', { cause: error })]) {
        await answer(thrown)
        t.notMatch(JSON.stringify(errors()), SECRET, `${name} ${path}`)
      }
      await answer(error)
      t.match(errors(), [{ err: { type: error.constructor.name, stack: / at / } }], name)
      if (path === '/drop' || !['axios', 'superagent'].includes(name)) continue
      for (const part of [/"post"/i, `:${port}/pay"`, '"status":401', 'The key has expired']) {
        t.match(JSON.stringify(errors()), part, name)
      }
    }
  }
})
