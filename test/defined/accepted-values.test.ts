import t from 'tap'
import { z } from 'zod'
import { defineProblem } from '../../lib'

const typeWith = (extensions): any => defineProblem({ type: '/a', title: 'A', status: 409, extensions })
const plain = (member) => ({ type: 'object', properties: { member } })

/** Returns a function that gives what is sent for a value of the member. */
function senderFor (extensions) {
  const Type = typeWith(extensions)
  return (member) => new Type({ member }).toJSON().member
}

t.test('every amount in cents is a multiple of 0.01, and half a cent is not', async (t) => {
  const cents = [...Array(2001).keys(), 12_345_678_912, -1999, 99_999_999_999]
  const Amount = z.object({ member: z.number().multipleOf(0.01) })
  for (const send of [senderFor(Amount), senderFor(plain({ type: 'number', multipleOf: 0.01 }))]) {
    t.strictSame(cents.map((count) => count / 100).filter((amount) => send(amount) !== amount), [])
    t.strictSame([19.995, 0.001, 123_456_789.125].map(send), [undefined, undefined, undefined])
  }
  const sendEven = senderFor(plain({ multipleOf: 2 }))
  t.strictSame([4, 2 ** 53 - 1, 2.5, 'text'].map(sendEven), [4, undefined, undefined, 'text'])
})

t.test('a list whose items are not described is sent, less the members of its objects', async (t) => {
  for (const schema of [{ type: ['array', 'null'] }, { type: 'array' }, { type: 'array', minItems: 3 }]) {
    const send = senderFor(plain(schema))
    t.strictSame(send([1, 2, 3]), [1, 2, 3])
    t.strictSame(send([[1, [2]], { hash: 'x' }, [{ hash: 'x' }]]), [[1, [2]], {}, [{}]])
  }
})

t.test('a valid value is sent, although it would be invalid without its undeclared members', async (t) => {
  const Id = { type: 'object', properties: { id: { type: 'number' } } }
  const rows = [{ id: 1, hash: 'a' }, { id: 1, hash: 'b' }]
  for (const [schema, value, sent] of [
    [{ type: 'array', items: Id, uniqueItems: true }, rows, [{ id: 1 }, { id: 1 }]],
    [{ anyOf: [{ type: 'null' }, { ...Id, minProperties: 2 }] }, rows[0], { id: 1 }],
    [{ ...Id, required: ['hash'] }, rows[0], { id: 1 }],
    [{ ...Id, required: ['hash'] }, { id: 1 }, undefined],
    [{ type: 'object' }, new Date(0), undefined]
  ]) t.strictSame(senderFor(plain(schema))(value), sent, JSON.stringify(schema))
})

t.test('const and enum declare the members and items of their values', async (t) => {
  for (const [schema, value, sent] of [
    [{ enum: [[1, 2], { a: 1 }] }, [1, 2], [1, 2]],
    [{ const: { a: 1 } }, { a: 1 }, { a: 1 }],
    [{ const: { a: 1 } }, { a: 1, hash: 'x' }, undefined],
    [{ anyOf: [{ const: { a: 1 } }, { type: 'object' }] }, { a: 2, hash: 'x' }, {}]
  ]) t.strictSame(senderFor(plain(schema))(value), sent, JSON.stringify(schema))
})
