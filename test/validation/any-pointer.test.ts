import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { SECRET } from '../support/app'
import { anyText, checkProperty } from '../support/arbitraries'
import { validating } from '../support/validating'
import { validators } from '../support/validators'

t.test('any pointer for a present value resolves to it', async (t) => {
  const key = anyText.filter((text) => text.isWellFormed() && !/[\n\r\u2028\u2029]/.test(text))
  for (const { Type, ...validator } of Object.values(await validators())) {
    const schema = Type?.Record(Type.String(), Type.Array(Type.Record(Type.String(), Type.Number()))) ??
      z.record(z.string(), z.array(z.record(z.string(), z.number())))
    const send = await validating(t, schema, validator)
    await checkProperty(t, fc.tuple(key, key), async ([outer, inner]) => {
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
