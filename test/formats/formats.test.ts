import t from 'tap'
import { httpErrors, Problem } from '../../lib'
import { problemOf, thrower } from '../support/app'
import { Suspended } from '../support/types'
import { parseXml } from '../support/xml'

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

t.test('XML follows appendix B of the RFC, for any name and value', async (t) => {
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

t.test('text lists the members line by line', async (t) => {
  const { respond } = await thrower(t, { formats, requestId: false })
  const textOf = async (problem) => (await respond(problem, accepting('text/plain'))).body
  t.equal(
    await textOf(httpErrors.gone('a\ncode: \x1b[2J', { extensions: { list: [1] } })),
    '410 Gone\na code:  [2J\n\ntype: about:blank\ninstance: /\nlist: [1]\n'
  )
  t.equal(await textOf(httpErrors.gone()), '410 Gone\n\ntype: about:blank\ninstance: /\n')
})

t.test('HTML escapes every member, and allows only its own style', async (t) => {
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

t.test('only a web address becomes a link', async (t) => {
  const { respond } = await thrower(t, { formats: ['html'] })
  const hasLink = async (type) => (await respond(new Problem(409, 'x', { type }))).body.includes('<a ')
  for (const type of ['/problems/a', 'https://shop.example/a', 'HTTP://shop.example']) t.ok(await hasLink(type), type)
  for (const type of ['javascript:/x', 'javascript:https:/x', 'data:text/html,a', 'urn:a']) {
    t.notOk(await hasLink(type), type)
  }
})
