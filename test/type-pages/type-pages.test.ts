import t from 'tap'
import problemJson, { defineProblem } from '../../lib'
import { bareApp, build, problemOf } from '../support/app'
import { OutOfCredit, Suspended } from '../support/types'

t.test('typePages serves an index, and a page for each type', async (t) => {
  const properties = {
    '<b>': { enum: ['<i>', 2] },
    one: { const: 1 },
    either: { anyOf: [{ type: 'string', pattern: '^x$' }, { type: 'null' }] },
    any: true,
    bare: {},
    part: { $ref: '#/properties/one' }
  }
  const Odd = defineProblem({
    type: 'urn:shop:a*b%20c',
    title: '<script>',
    description: '<script>',
    status: 400,
    extensions: { type: 'object', properties, required: ['either'] }
  })
  const { app } = bareApp(t)
  app.register(
    async (api) => {
      api.register(problemJson, { typePages: { prefix: '/problems/', types: [OutOfCredit, Suspended, Odd, Odd] } })
    },
    { prefix: '/api' }
  )

  const index = await app.inject('/api/problems')
  t.match(index.headers, { 'content-type': 'text/html', 'content-security-policy': "default-src 'none'" })
  t.equal((await app.inject('/api/problems/')).body, index.body)
  const links = [...index.body.matchAll(/href="(.*?)"/g)].map(([, link]) => link)
  t.strictSame(links, ['out-of-credit', 'suspended', 'a*b%20c'].map((segment) => `/api/problems/${segment}`))

  const [credit, suspended, odd] = await Promise.all(links.map(async (link) => (await app.inject(link)).body))
  for (const text of [
    '403 Forbidden',
    OutOfCredit.title,
    'Top up',
    'What is left.',
    'array of string</code>, optional',
    'Your balance is 1.'
  ]) { t.match(credit, text) }
  t.match(suspended, 'Only the standard members')
  t.match(odd, /&quot;&lt;i&gt;&quot; \| 2[^]*string \| null/)
  t.notMatch(index.body + odd, /<(script|b|i)>/)
  t.equal(problemOf(await app.inject('/api/problems/constructor')).status, 404)

  const atRoot = await build(t, { typePages: { prefix: '/', types: [Suspended] } })
  t.match((await atRoot.app.inject('/suspended')).body, '<a href="/">')
  const Namesake = defineProblem({ type: '/other/suspended', title: 'Other', status: 409 })
  await t.rejects(
    build(t, { typePages: { prefix: '/p', types: [Suspended, Namesake] } }),
    /two types for the page "suspended"/
  )
})
