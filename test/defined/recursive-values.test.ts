import { Type } from '@sinclair/typebox'
import t from 'tap'
import { z } from 'zod'
import { defineProblem } from '../../lib'

const Filter = Type.Recursive((node) => Type.Union([
  Type.Object({ args: Type.Array(node), op: Type.Literal('and') }),
  Type.Object({ args: Type.Array(node), op: Type.Literal('or') }),
  Type.Object({ args: Type.Unknown(), op: Type.Literal('raw') }),
  Type.Object({ op: Type.Literal('eq'), value: Type.String() })
]))

/** Two branches accept every level, and each branch refers to another definition. */
const withChild = (name) => ({ type: 'object', properties: { args: { items: { $ref: `#/definitions/${name}` } } } })
const definitions = {
  A: { anyOf: [withChild('A'), withChild('B'), { properties: { op: true } }] },
  B: { anyOf: [withChild('B'), withChild('A'), { properties: { value: true, op: true } }] }
}

const typeWith = (extensions): any => defineProblem({ type: '/a', title: 'A', status: 400, extensions })
const nest = (depth, leaf) => Array.from({ length: depth }).reduce((inner) => ({ args: [inner], op: 'or' }), leaf)

t.test('the innermost object of a recursive union is read equally often at any depth', async (t) => {
  for (const extensions of [
    Type.Object({ filter: Filter }),
    z.object({ filter: z.json() }),
    { type: 'object', properties: { filter: { $ref: '#/definitions/A' } }, definitions }
  ]) {
    const Defined = typeWith(extensions)
    const readsAt = (depth) => {
      let reads = 0
      const leaf = { op: 'eq', get value () { return ++reads < 1000 ? 'x' : JSON.parse('Too many reads') } }
      t.strictSame(new Defined({ filter: nest(depth, leaf) }).extensions.filter, nest(depth, { op: 'eq', value: 'x' }))
      return reads
    }
    t.equal(readsAt(45), readsAt(4))
  }
})

t.test('an invalid or too deep value in a recursive union is left out', async (t) => {
  const Defined = typeWith(Type.Object({ filter: Filter }))
  t.strictSame(new Defined({ filter: nest(30, { op: 'eq', value: 1 }) }).extensions, {})
  t.strictSame(new Defined({ filter: nest(5000, { op: 'eq', value: 'x' }) }).extensions, {})
})

t.test('a value that the app has changed is filtered again', async (t) => {
  const Defined = typeWith(Type.Object({ filter: Filter }))
  const leaf = { op: 'eq', value: 'first' }
  const filter = nest(2, leaf)
  t.strictSame(new Defined({ filter }).extensions, { filter })
  leaf.value = 'second'
  t.strictSame(new Defined({ filter }).extensions, { filter })
})

t.test('a violation behind a $ref names its path', async (t) => {
  const Tree = Type.Recursive((node) => Type.Object({ id: Type.Integer(), below: Type.Array(node) }))
  const examples = [{ tree: { id: 1, below: [{ id: 2, below: [{ id: 'x', below: [] }] }] } }]
  const definition: any = { type: '/a', title: 'A', status: 400, extensions: Type.Object({ tree: Tree }), examples }
  t.throws(() => defineProblem(definition), /tree\/below\/0\/below\/0\/id must be integer/)
})
