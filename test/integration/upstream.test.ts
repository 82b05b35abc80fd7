import { once } from 'node:events'
import { createServer } from 'node:http'
import axios from 'axios'
import OpenAI from 'openai'
import Stripe from 'stripe'
import t from 'tap'
import undici from 'undici'
import { readProblem } from 'fastify-problem-json/client'
import { SECRET, thrower } from './support/app'

t.test("another server's error is a bare 500", async (t) => {
  const upstream = createServer((request, response) => {
    response.sendDate = request.url !== '/no-date'
    response.writeHead(401, {
      'content-type': 'application/problem+json',
      'set-cookie': `session=${SECRET}`,
      'www-authenticate': SECRET
    })
    response.end(JSON.stringify({ status: 401, code: SECRET, message: SECRET, error: { message: SECRET } }))
  }).listen(0, '127.0.0.1')
  await once(upstream, 'listening')
  t.teardown(() => upstream.close().closeAllConnections())
  const { port } = upstream.address()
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
  }
})
