import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { Problem } from '../../lib'
import { problemOf, SECRET, thrower } from '../support/app'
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

t.test('the body is what JSON.stringify makes of the document', async (t) => {
  let document
  const { respond } = await thrower(t, { onProblem: (written) => { document = written } })
  const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined })
  const entry = fc.record({ detail: anyText, pointer: anyText, in: anyText, code: fc.oneof(anyText, anything) })
  const errors = fc.array(fc.oneof({ arbitrary: entry, weight: 4 }, anything), { maxLength: 2 })
  const members = fc.record({ errors, code: anything, requestId: anything }, { requiredKeys: [] })
  const options = fc.record({
    type: optional(fc.constantFrom('/a', '/b')),
    title: optional(anyText),
    instance: optional(anyText),
    code: optional(anyText),
    extensions: fc.oneof(members, fc.dictionary(fc.oneof(anyText, fc.nat().map(String)), anything))
  })
  await checkProperty(t, fc.tuple(fc.constantFrom(400, 503), optional(anyText), options), async (args) => {
    assert.equal((await respond(new Problem(...args))).body, JSON.stringify(document))
  })
  for (const errors of ['x', [null], { 0: { detail: '', pointer: '', in: '', code: '' }, length: 1 }]) {
    t.strictSame(problemOf(await respond(new Problem(400, 'x', { extensions: { errors } }))).errors, errors)
  }
  t.equal((await respond(Object.assign(new Problem(400), { code: Symbol('x') }))).body, JSON.stringify(document))
})
