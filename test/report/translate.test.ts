import t from 'tap'
import { httpErrors, validationError } from '../../lib'
import { problemOf, thrower } from '../support/app'
import { OutOfCredit, Suspended } from '../support/types'

const formats = ['json', 'xml', 'html', 'text']
const BROWSER =
  'text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,*/*;q=0.8,application/signed-exchange;v=b3;q=0.7'

t.test('messages translate the title and detail by Accept-Language', async (t) => {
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
  t.hasStrict(warnings(), [{ msg: 'The languageOf callback failed' }])
})

t.test('of the languages that cover a tag, the most specific wins', async (t) => {
  const text = (title) => ({ 404: { title } })
  const { answer } = await thrower(t, { messages: { de: text('Weg'), 'de-CH': text('Furt') } })
  const titles = { 'de-CH-1996': 'Furt', 'de-CH': 'Furt', 'de-AT': 'Weg', de: 'Weg' }
  for (const [language, title] of Object.entries(titles)) {
    t.equal((await answer(httpErrors.notFound(), { headers: { 'accept-language': language } })).title, title, language)
  }
})

t.test('language tags that differ only by case are one language', async (t) => {
  const { respond } = await thrower(t, {
    messages: { 'pt-BR': { 400: { title: 'Pedido inválido' } } },
    validation: { messages: { 'pt-br': { taken: 'já existe' }, EN: { taken: 'is in use' } } }
  })
  const error = validationError([{ path: 'email', message: 'is taken', code: 'taken' }])
  const cases = [['pt-BR', 'Pedido inválido', 'já existe'], ['en', 'Bad Request', 'is in use']]
  for (const [language, ...texts] of cases) {
    const response = await respond(error, { headers: { 'accept-language': language } })
    const { title, errors: [{ detail }] } = response.json()
    t.strictSame([response.headers['content-language'], title, detail], [language, ...texts])
  }
})
