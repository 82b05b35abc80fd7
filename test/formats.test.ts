import t from 'tap'
import problemJson, { defineProblem, httpErrors, Problem } from '../lib'
import { bareApp, build, problemOf, thrower } from './support/app'
import { OutOfCredit, Suspended } from './support/types'
import { parseXml } from './support/xml'

const formats = ['json', 'xml', 'html', 'text']
const BROWSER =
  'text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,*/*;q=0.8,application/signed-exchange;v=b3;q=0.7'
const accepting = (accept) => ({ headers: accept === undefined ? {} : { accept } })

t.test('Accept chooses the format, and never gets a 406', async (t) => {
  const { respond } = await thrower(t, { formats })
  const choices = {
    'application/problem+json': [
      undefined,
      '',
      '*/*',
      'application/json, text/plain, */*',
      'application/vnd.api+json; version=2, text/html;q=0.1',
      'application/json; charset=utf-8, text/plain',
      ';;;,=/q',
      'image/png',
      '*/*;q=0'
    ],
    'application/problem+xml': ['application/problem+xml', 'TEXT/XML', 'application/json;q=0.5, application/xml'],
    'text/html': [BROWSER],
    'text/plain': ['text/plain', 'text/*, text/html;q=0, text/xml;q=0']
  }
  for (const [type, headers] of Object.entries(choices)) {
    for (const accept of headers) {
      t.has(
        await respond(httpErrors.gone(), accepting(accept)),
        { statusCode: 410, headers: { 'content-type': `${type}; charset=utf-8`, vary: 'Accept' } },
        accept
      )
    }
  }
})

t.test('the first format is the fallback, and one format varies on nothing', async (t) => {
  t.match(
    (await (await thrower(t, { formats: ['text', 'json'] })).respond(httpErrors.gone(), accepting('image/png')))
      .headers['content-type'],
    'text/plain'
  )
  const response = await (await thrower(t)).respond(httpErrors.gone(), accepting(BROWSER))
  t.equal(problemOf(response).status, 410)
  t.equal(response.headers.vary, undefined)
  const { respond: ofTwo } = await thrower(t, { formats: ['json', 'xml'] })
  t.equal((await ofTwo(new Error())).headers.vary, 'Accept', 'two formats are a choice')
})

t.test('XML', async (t) => {
  const { respond } = await thrower(t, { formats, requestId: false, instance: false })
  const extensions = { accounts: ['/a', { b: null }], 'a b': true, '': 1, '1:_x': 2, xmlns: 3 }
  const { body } = await respond(httpErrors.forbidden(']]><&"\r\0😀', { extensions }), accepting('application/xml'))
  t.strictSame(parseXml(body), [
    ['type', 'about:blank'],
    ['title', 'Forbidden'],
    ['status', '403'],
    ['detail', ']]><&"\r\ufffd😀'],
    [
      'accounts',
      [
        ['i', '/a'],
        ['i', [['b', '']]]
      ]
    ],
    ['a_x0020_b', 'true'],
    ['_x_', '1'],
    ['_x0031__x003A__x005F_x', '2'],
    ['xmlns', '3']
  ])
})

t.test('text', async (t) => {
  const { respond } = await thrower(t, { formats, requestId: false })
  const textOf = async (problem) => (await respond(problem, accepting('text/plain'))).body
  t.equal(
    await textOf(httpErrors.gone('a\ncode: \x1b[2J', { extensions: { list: [1] } })),
    '410 Gone\na code:  [2J\n\ntype: about:blank\ninstance: /\nlist: [1]\n'
  )
  t.equal(await textOf(httpErrors.gone()), '410 Gone\n\ntype: about:blank\ninstance: /\n')
})

t.test('HTML', async (t) => {
  const { respond } = await thrower(t, { formats })
  const markup = '<script>"'
  const hostile = await respond(
    httpErrors.gone(markup, { type: 'javascript:alert(1)', title: markup, extensions: { [markup]: [markup] } }),
    accepting(BROWSER)
  )
  t.notMatch(hostile.body, /<script|href/)
  t.match(hostile.body, '<h1>&lt;script&gt;&quot;</h1>')
  t.match(hostile.headers['content-security-policy'], /^default-src 'none'; style-src 'sha256-/)
  t.match((await respond(new Suspended(), accepting(BROWSER))).body, '<a href="/problems/suspended">')
})

t.test('messages', async (t) => {
  const messages = {
    de: {
      404: { title: 'Nicht gefunden' },
      403: { title: 'Verboten' },
      [OutOfCredit.type]: { title: 'Kein Guthaben', detail: ({ balance }) => `Noch ${balance}.` }
    },
    'de-AT': { 410: { title: 'Fort' } },
    'pt-BR': { 404: { detail: 'Não existe' } }
  }
  const { respond } = await thrower(t, { messages, formats })
  const textFor = async (problem, language) => {
    const response = await respond(problem, { headers: language === undefined ? {} : { 'accept-language': language } })
    const { title, detail } = problemOf(response)
    t.equal(response.headers.vary, 'Accept-Language, Accept')
    return [response.headers['content-language'], title, detail]
  }
  const missing = httpErrors.notFound('No order')
  for (const language of ['de', 'DE-ch', 'de-AT', 'fr, de;q=0.5, en;q=0.1', 'en;q=0.2, de;q=0.9']) {
    t.strictSame(await textFor(missing, language), ['de', 'Nicht gefunden', 'No order'], language)
  }
  for (const language of [undefined, '*', 'fr', 'en-GB, de;q=0.9', 'en-US, de', 'de;q=0', ';;=']) {
    t.strictSame(await textFor(missing, language), ['en', 'Not Found', 'No order'], language)
  }
  t.strictSame(await textFor(missing, 'pt'), ['pt-BR', 'Not Found', 'Não existe'])
  t.strictSame(await textFor(httpErrors.gone(), 'de-at'), ['de-AT', 'Fort', undefined])
  t.strictSame(await textFor(new OutOfCredit({ balance: 3 }), 'de'), ['de', 'Kein Guthaben', 'Noch 3.'])
  t.strictSame(await textFor(new Suspended(), 'de'), ['en', 'Suspended', 'Call us.'])
  t.match((await respond(missing, { headers: { accept: BROWSER, 'accept-language': 'de' } })).body, '<html lang="de">')
})

t.test('typePages', async (t) => {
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

t.test('languageOf goes before Accept-Language', async (t) => {
  const messages = { de: { 404: { title: 'Nicht gefunden' } }, fr: { 404: { title: 'Introuvable' } }, it: {} }
  const languageOf = ({ query }) => query.broken ? 1 : query.language
  const { respond, warnings } = await thrower(t, { messages, languageOf })
  const languageFor = async (query) =>
    (await respond(httpErrors.notFound(), { query, headers: { 'accept-language': 'fr' } })).headers['content-language']
  const answered = { 'de-CH': 'de', de_CH: 'de', 'de.UTF-8': 'de', en: 'en', it: 'fr', es: 'fr', '*': 'fr', '': 'fr' }
  for (const [language, expected] of Object.entries(answered)) {
    t.equal(await languageFor({ language }), expected, language)
  }
  t.equal(await languageFor({}), 'fr')
  t.equal(await languageFor({ broken: 1 }), 'fr')
  t.match(warnings(), [{ msg: 'The languageOf callback failed' }])
})

t.test('only a web address becomes a link', async (t) => {
  const { respond } = await thrower(t, { formats: ['html'] })
  const hasLink = async (type) => (await respond(new Problem(409, 'x', { type }))).body.includes('<a ')
  for (const type of ['/problems/a', 'https://shop.example/a', 'HTTP://shop.example']) t.ok(await hasLink(type), type)
  for (const type of ['javascript:/x', 'javascript:https:/x', 'data:text/html,a', 'urn:a']) {
    t.notOk(await hasLink(type), type)
  }
})

t.test('of the languages that cover a tag, the most specific wins', async (t) => {
  const text = (title) => ({ 404: { title } })
  const { answer } = await thrower(t, { messages: { de: text('Weg'), 'de-CH': text('Furt') } })
  const titles = { 'de-CH-1996': 'Furt', 'de-CH': 'Furt', 'de-AT': 'Weg', de: 'Weg' }
  for (const [language, title] of Object.entries(titles)) {
    t.equal((await answer(httpErrors.notFound(), { headers: { 'accept-language': language } })).title, title, language)
  }
})
