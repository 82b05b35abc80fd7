import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { serverOptions } from '../../lib'
import { build, problemOf, SECRET } from '../support/app'
import { checkProperty } from '../support/arbitraries'
import { exchange, listen } from '../support/wire'

t.test('any path gives a valid document whose instance is on this server', async (t) => {
  const { app } = await build(t, {}, serverOptions)
  const origin = await listen(app)
  const byte = fc.oneof(
    fc.constantFrom(...'//\\%.:@#'),
    fc.integer({ min: 0x21, max: 0xff }).map((code) => String.fromCharCode(code))
  )
  await checkProperty(t, fc.string({ unit: byte }), async (path) => {
    const { instance = '/' } = problemOf(
      await exchange(origin, `GET /${path}?token=${SECRET} HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n`)
    )
    assert.equal(new URL(instance, origin).origin, origin)
  })
})
