import t from 'tap'
import { httpErrors, validationError } from '../../lib'
import { thrower } from '../support/app'

t.test('HTML shows the entries as a table', async (t) => {
  const { respond } = await thrower(t, { formats: ['html'] })
  const rowsOf = async (error) => (await respond(error)).body.match(/(?<=<tr><td>).*(?=<\/td><\/tr>)/g)
  const issues = [{ path: ['<a b>', 0], message: '<i>' }, { message: 'is odd' }]
  t.strictSame(await rowsOf(validationError(issues)), [
    '<code>&lt;a b&gt;.0</code></td><td>&lt;i&gt;', '<code>body</code></td><td>is odd'
  ])
  t.match((await rowsOf(validationError(issues, { in: 'query' })))[0], '.0 (query)')
  t.match((await respond(httpErrors.gone('x', { extensions: { errors: [{ own: 1 }] } }))).body, '&quot;own&quot;: 1')
})
