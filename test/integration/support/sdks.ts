import { buildSync } from 'esbuild'
import { workspace } from './tools'

const SPEC = { openapi: '3.0.3', info: { title: 'Mock', version: '1' }, paths: { '/a': { get: { responses: {} } } } }

/** The client that openapi-typescript-codegen generates for one operation. */
async function generatedClient (t) {
  const path = workspace(t)
  await require('openapi-typescript-codegen').generate({ input: SPEC, output: path('client') })
  buildSync({ entryPoints: [path('client/index.ts')], outfile: path('client.cjs'), bundle: true, format: 'cjs' })
  return require(path('client.cjs'))
}

/** For each SDK, a call to the mock at `url`, with dummy credentials. */
export async function sdkCalls (t, url) {
  const generated = await generatedClient(t)
  const { host, hostname, port } = new URL(url)
  return {
    WorkOS: () => new (require('@workos-inc/node').WorkOS)('sk_test', {
      apiHostname: hostname, port: Number(port), https: false, maxRetries: 0
    }).userManagement.getUser('1'),
    Clerk: () => require('@clerk/backend')
      .createClerkClient({ secretKey: 'sk_test_a', apiUrl: url, telemetry: { disabled: true } }).users.getUser('1'),
    Postmark: () => new (require('postmark').ServerClient)('dummy', { useHttps: false, requestHost: host }).getServer(),
    Resend: async () => {
      throw (await new (require('resend').Resend)('re_dummy', { baseUrl: url }).emails.get('1')).error
    },
    Algolia: () => require('algoliasearch')
      .algoliasearch('app', 'dummy', { hosts: [{ url: host, accept: 'readWrite', protocol: 'http' }] }).listIndices(),
    Mailgun: () => new (require('mailgun.js'))(FormData).client({ username: 'api', key: 'dummy', url }).domains.list(),
    Discord: () => new (require('@discordjs/rest').REST)({ api: url, retries: 0, rejectOnRateLimit: () => true })
      .setToken('dummy').get('/users/@me'),
    Airtable: () => new (require('airtable'))({ apiKey: 'dummy', endpointUrl: url, noRetryIfRateLimited: true })
      .base('app')('orders').find('1'),
    nano: () => require('nano')(url).use('orders').get('1'),
    Linear: () => new (require('@linear/sdk').LinearClient)({ apiKey: 'dummy', apiUrl: url }).viewer,
    QStash: () => new (require('@upstash/qstash').Client)({
      token: 'dummy', baseUrl: url, retry: false, enableTelemetry: false
    }).schedules.list(),
    Razorpay: () => {
      const client = new (require('razorpay'))({ key_id: 'dummy', key_secret: 'dummy' })
      client.api.rq.defaults.baseURL = url
      return client.orders.all()
    },
    'openapi-typescript-codegen': () => {
      generated.OpenAPI.BASE = url
      return generated.DefaultService.getA()
    }
  }
}
