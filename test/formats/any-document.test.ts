import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { Problem } from '../../lib'
import { SECRET, thrower } from '../support/app'
import { anyText, anything, checkProperty } from '../support/arbitraries'
import { parseXml } from '../support/xml'

t.test('any extension value keeps the status and the other members, in JSON and in XML', async (t) => {
  const { answer, respond } = await thrower(t, { formats: ['json', 'xml'] })
  await checkProperty(t, fc.dictionary(anyText, fc.oneof(anything, anyText)), async (members) => {
    const problem = new Problem(409, 'Taken', { extensions: { ...members, kept: 1 }, cause: SECRET })
    const { type, status, detail, kept } = await answer(problem)
    assert.deepEqual([type, status, detail, kept], ['about:blank', 409, 'Taken', 1])
    const xml = Object.fromEntries(parseXml((await respond(problem, { headers: { accept: 'application/xml' } })).body))
    assert.deepEqual([xml.status, xml.kept], ['409', '1'])
  })
})

t.test('a problem whose code was changed to a symbol is still answered', async (t) => {
  const { answer } = await thrower(t)
  t.hasStrict(await answer(Object.assign(new Problem(400), { code: Symbol('x') })), { status: 400, code: undefined })
})
