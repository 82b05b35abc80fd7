import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { SECRET, thrower } from '../support/app'
import { anything, checkProperty } from '../support/arbitraries'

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

  await checkProperty(t, fc.oneof(anything, planted), async (value) => {
    const document = await answer(value)
    assert.equal(errors().length, document.status >= 500 ? 1 : 0)
  })
})
