import t from 'tap'
import problemJson, { serverOptions } from '../../lib'
import { bareApp, errorWith, since } from '../support/app'
import { readPage } from '../support/docs'

const DATABASE_DOWN = 'password authentication failed for user "shop"'

const address = { type: 'object', properties: { zip: { type: 'string', minLength: 5 } } }
const body = { type: 'object', properties: { address: { anyOf: [address, { type: 'null' }] } } }

const CASES = {
  'The database is down': { url: '/orders' },
  'The database is down while a password is checked': { url: '/account' },
  "Stripe refuses the server's key": { url: '/pay' },
  'A nullable address has a short zip code': { method: 'POST', url: '/orders', payload: { address: { zip: '1' } } },
  '`curl -d`, without a JSON header':
    { method: 'POST', url: '/orders', headers: { 'content-type': 'application/x-www-form-urlencoded' }, payload: '{}' },
  'A bad URL, with a token in its query': { url: '/%zz?token=abc' }
}

function addRoutes (app) {
  const databaseError = () => errorWith({ severity: 'FATAL', code: '28P01' }, DATABASE_DOWN)
  app.get('/orders', () => databaseError())
  app.get('/account', (_request, reply) => reply.code(401).send(databaseError()))
  app.get('/pay', () => errorWith({ statusCode: 401, headers: {}, raw: {} }, 'Invalid API key sk_live_4eC3'))
  app.post('/orders', { schema: { body } }, () => 'fine')
}

function cellOf (response) {
  const { message, detail, title, errors: [entry] = [] } = response.json()
  if (entry !== undefined) return `${response.statusCode} \`${entry.pointer}\`: \`${entry.detail}\``
  return `${response.statusCode} \`${message ?? detail ?? title}\``
}

t.test("the README's table is what Fastify and the plugin answer", since(12), async (t) => {
  const { app: plain } = bareApp(t)
  const { app } = bareApp(t, serverOptions)
  await app.register(problemJson)
  addRoutes(plain)
  addRoutes(app)

  const rows = []
  for (const [name, request] of Object.entries(CASES)) {
    rows.push(`| ${name} | ${cellOf(await plain.inject(request))} | ${cellOf(await app.inject(request))} |`)
  }
  t.equal(/\| --- \| --- \| --- \|\n([^]*?)\n\n/.exec(readPage('README.md'))[1], rows.join('\n'))
})
