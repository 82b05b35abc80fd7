import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { Problem, serverOptions } from '../../lib'
import { build, problemOf, SECRET, thrower } from '../support/app'
import { validating } from '../support/validating'
import { validators } from '../support/validators'
import { exchange, listen } from '../support/wire'
import { parseXml } from '../support/xml'

const holds = (t, arbitrary, predicate) =>
  t.resolves(fc.assert(fc.asyncProperty(arbitrary, predicate), { seed: 9457, numRuns: 200 }))

const anyText = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'/~01%#?<>&"\\ _x:\r\n\0', '\ud800', '\uffff') }),
  fc.constantFrom('toJSON', 'type', 'status', 'toString'))
const anything = fc.anything({
  key: anyText,
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
  withBoxedValues: true,
  stringUnit: 'binary'
})

t.test('any thrown value gives a valid document, without what is private', async (t) => {
  const { answer, errors } = await thrower(t)
  const status = fc.oneof(fc.integer({ min: 0, max: 700 }), anything)
  const members = fc.record({
    statusCode: status,
    status,
    message: anything,
    code: anything,
    headers: anything,
    expose: anything,
    response: anything,
    isBoom: fc.boolean(),
    output: anything,
    validation: anything,
    validationContext: fc.constant('body')
  }, { requiredKeys: [] })
  const planted = fc.tuple(members, fc.boolean()).map(([given, isError]) =>
    Object.assign(isError ? new Error() : {}, given, { stack: SECRET, cause: new Error(SECRET), password: SECRET }))

  await holds(t, fc.oneof(anything, planted), async (value) => {
    const document = await answer(value)
    assert.equal(errors().length, document.status >= 500 ? 1 : 0)
  })
})

t.test('any extension value keeps the status and the other members, in JSON and in XML', async (t) => {
  const { answer, respond } = await thrower(t, { formats: ['json', 'xml'] })
  await holds(t, fc.dictionary(anyText, fc.oneof(anything, anyText)), async (members) => {
    const problem = new Problem(409, 'Taken', { extensions: { ...members, kept: 1 }, cause: SECRET })
    const { type, status, detail, kept } = await answer(problem)
    assert.deepEqual([type, status, detail, kept], ['about:blank', 409, 'Taken', 1])
    const xml = Object.fromEntries(parseXml((await respond(problem, { headers: { accept: 'application/xml' } })).body))
    assert.deepEqual([xml.status, xml.kept], ['409', '1'])
  })
})

t.test('any path gives a valid document whose instance is on this server', async (t) => {
  const { app } = await build(t, {}, serverOptions)
  const origin = await listen(app)
  const byte = fc.oneof(
    fc.constantFrom(...'//\\%.:@#'),
    fc.integer({ min: 0x21, max: 0xff }).map((code) => String.fromCharCode(code))
  )
  await holds(t, fc.string({ unit: byte }), async (path) => {
    const { instance = '/' } = problemOf(
      await exchange(origin, `GET /${path}?token=${SECRET} HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n`)
    )
    assert.equal(new URL(instance, origin).origin, origin)
  })
})

t.test('any pointer for a present value resolves to it', async (t) => {
  const key = anyText.filter((text) => text.isWellFormed() && !/[\n\r\u2028\u2029]/.test(text))
  for (const { Type, ...validator } of Object.values(await validators())) {
    const schema = Type?.Record(Type.String(), Type.Array(Type.Record(Type.String(), Type.Number()))) ??
      z.record(z.string(), z.array(z.record(z.string(), z.number())))
    const send = await validating(t, schema, validator)
    await holds(t, fc.tuple(key, key), async ([outer, inner]) => {
      const body = { [outer]: [{}, { [inner]: SECRET }] }
      const { errors: [{ pointer }] } = await send(body)
      assert.match(pointer, /^#[\w.~!$&'()*+,;=:@/?%-]*$/)
      const keys = decodeURIComponent(pointer.slice(1))
        .split('/')
        .slice(1)
        .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))
      assert.equal(keys.reduce((value, step) => value[step], body), SECRET)
    })
  }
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
  await holds(t, fc.tuple(fc.constantFrom(400, 503), optional(anyText), options), async (args) => {
    assert.equal((await respond(new Problem(...args))).body, JSON.stringify(document))
  })
  for (const errors of ['x', [null], { 0: { detail: '', pointer: '', in: '', code: '' }, length: 1 }]) {
    t.strictSame(problemOf(await respond(new Problem(400, 'x', { extensions: { errors } }))).errors, errors)
  }
  t.equal((await respond(Object.assign(new Problem(400), { code: Symbol('x') }))).body, JSON.stringify(document))
})
