import { Type } from '@sinclair/typebox'
import t from 'tap'
import { defineProblem, Problem } from '../../lib'
import { SECRET, thrower } from '../support/app'
import { OutOfCredit, Suspended } from '../support/types'

const define = (more) => defineProblem({ type: '/problems/test', title: 'Test', status: 409, ...more })

t.test('a defined type is a class of problems', async (t) => {
  const cause = new Error(SECRET)
  const problem = new OutOfCredit({ balance: 30 }, { cause, headers: { a: 'b' }, retryAfter: 1 })
  t.ok(problem instanceof OutOfCredit && problem instanceof Problem && !(problem instanceof Suspended))
  t.has(problem, { name: 'OutOfCredit', detail: 'Your balance is 30.', cause, headers: { a: 'b', 'retry-after': '1' } })
  t.equal(OutOfCredit.name, 'OutOfCredit')
  t.equal(OutOfCredit.status, 403)
  t.equal(Suspended.type, '/problems/suspended')
  t.equal(Suspended.title, 'Suspended')
  t.strictSame(new Suspended().toJSON(), {
    type: '/problems/suspended',
    title: 'Suspended',
    status: 403,
    detail: 'Call us.',
    code: 'SUSPENDED'
  })
  t.equal(new Suspended({}, { status: 200, type: '/other' }).type, '/problems/suspended')
  t.throws(() => new Suspended({}, 'text'), /options must be an object/)
  t.strictSame(
    ['urn:shop:no_stock', 'https://x.example/p#a%20b', '/p/404/?v=1', '/p/%FF', '/'].map(
      (type) => define({ type }).name
    ),
    ['NoStock', 'AB', 'Problem404', 'FF', 'Problem']
  )
})

t.test('the examples of RFC 9457, member for member, with status', async (t) => {
  const { answer } = await thrower(t, { instance: false, requestId: false })
  const credit = { balance: 30, accounts: ['/account/12345', '/account/67890'] }
  const occurrence = { detail: 'Your current balance is 30, but that costs 50.', instance: '/account/12345/msgs/abc' }
  t.strictSame(await answer(new OutOfCredit(credit, occurrence)), {
    type: 'https://example.com/probs/out-of-credit',
    title: 'You do not have enough credit.',
    status: 403,
    ...occurrence,
    ...credit
  })

  const head = { type: 'https://example.net/validation-error', title: 'Your request is not valid.', status: 422 }
  const Invalid = defineProblem({
    ...head,
    extensions: Type.Object({ errors: Type.Array(Type.Object({ detail: Type.String(), pointer: Type.String() })) })
  })
  const errors = [
    { detail: 'must be a positive integer', pointer: '#/age' },
    { detail: "must be 'green', 'red' or 'blue'", pointer: '#/profile/color' }
  ]
  t.strictSame(await answer(new Invalid({ errors })), { ...head, errors })
})

t.test('only declared members leave, at any depth', async (t) => {
  const { answer, warnings } = await thrower(t, { instance: false, requestId: false })
  const row: any = { id: 1, kind: 'a', password: SECRET, get lazy () { throw new Error(SECRET) } }
  row.self = row

  const { Type: Type1 } = await import('typebox')
  for (const T of [Type, Type1]) {
    const Id = T.Object({ id: T.Integer() })
    const Tree = T === Type
      ? T.Recursive((This) => T.Object({ id: T.Integer(), below: T.Array(This) }))
      : T.Cyclic({ Tree: T.Object({ id: T.Integer(), below: T.Array(T.Ref('Tree')) }) }, 'Tree')
    const members = {
      object: [Id, row, { id: 1 }],
      closed: [T.Object({ id: T.Integer() }, { additionalProperties: false }), row, { id: 1 }],
      array: [T.Array(Id), [row], [{ id: 1 }]],
      tuple: [T.Tuple([Id]), [row, SECRET], [{ id: 1 }]],
      record: [T.Record(T.Integer(), Id), { 7: row, other: SECRET }, { 7: { id: 1 } }],
      nullable: [T.Union([T.Null(), Id]), row, { id: 1 }],
      union: [
        T.Union([T.Object({ kind: T.Literal('b'), password: T.String() }), T.Object({ kind: T.Literal('a') })]),
        row,
        { kind: 'a' }
      ],
      intersection: [
        T.Intersect([T.Object({ rows: T.Array(Id) }), T.Object({ rows: T.Array(T.Object({ kind: T.String() })) })]),
        { rows: [row] },
        { rows: [{ id: 1, kind: 'a' }] }
      ],
      recursive: [
        Tree,
        { id: 1, below: [{ id: 2, below: [], password: SECRET }] },
        { id: 1, below: [{ id: 2, below: [] }] }
      ],
      open: [
        T.Object({ id: T.Integer() }, { additionalProperties: true }),
        { id: 1, more: [1] },
        { id: 1, more: [1] }
      ],
      unknown: [T.Unknown({ description: 'Anything' }), { a: [1] }, { a: [1] }],
      holes: [T.Array(T.Unknown()), [undefined], [null]],
      date: [T.String({ format: 'date-time' }), new Date(0), '1970-01-01T00:00:00.000Z'],
      model: [Id, { toJSON: () => row }, { id: 1 }],
      forbidden: [{ type: 'object', properties: { id: true, password: false } }, row, { id: 1 }],
      described: [{ allOf: [Id, { description: 'A row' }] }, row, { id: 1 }],
      list: [{ type: 'array' }, [1, row], [1, {}]],
      shapeless: [{ type: 'object' }, row, {}],
      constrained: [{ allOf: [Id, { required: ['id'] }] }, row, { id: 1 }],
      conditional: [
        { type: 'array', items: { if: { required: ['kind'] }, then: { properties: { kind: true } }, else: Id } },
        [row, { id: 2, password: SECRET }],
        [{ kind: 'a' }, { id: 2 }]
      ],
      modernTuple: [{ type: 'array', prefixItems: [Id], items: { type: 'integer' } }, [row, 2], [{ id: 1 }, 2]],
      pointer: [{ $ref: '#/properties/object' }, row, { id: 1 }]
    }
    const column = (index) =>
      Object.fromEntries(Object.entries(members).map(([name, columns]) => [name, columns[index]]))
    const Everything = define({ extensions: { type: 'object', properties: column(0) } })
    const { type, title, status, ...sent } = await answer(new Everything({ ...column(1), password: SECRET }))
    t.strictSame(sent, column(2))
    t.strictSame(warnings(), [])
  }
})

t.test('a value that does not fit is left out and logged, and never costs the status', async (t) => {
  const { answer, warnings } = await thrower(t)
  const Picky = define({
    extensions: Type.Object({
      kept: Type.Number(),
      missing: Type.Number(),
      text: Type.String(),
      either: Type.Union([Type.Null(), Type.Number()]),
      getter: Type.Number()
    }),
    detail: ({ missing }) => missing.toFixed()
  })
  const document = await answer(
    new Picky({
      kept: 1,
      text: { password: SECRET },
      either: SECRET,
      get getter () {
        throw new Error('no')
      }
    })
  )
  t.strictSame(Object.keys(document), ['type', 'title', 'status', 'instance', 'kept', 'requestId'])
  t.equal(document.status, 409)
  t.equal(warnings().length, 1)
  t.match(
    warnings()[0].msg,
    new RegExp('^GET / raised 409 /problems/test: missing is missing; text must be string; either must .*; ' +
      'getter cannot be written as JSON: no; the detail function threw')
  )

  t.equal((await answer(new OutOfCredit(null))).status, 403)
  t.equal((await answer(new (define({ detail: () => 5 }))())).detail, undefined)
  t.match(warnings()[0].msg, 'did not return a string')
  t.equal((await answer(new (define({ detail: async () => { throw new Error(SECRET) } }))())).status, 409)
  t.match(warnings()[0].msg, 'did not return a string')
})

t.test('a bad definition fails where it is defined', async (t) => {
  const extensions = (properties) => ({ extensions: { type: 'object', properties } })
  const wrong = [
    [{ type: 'not a uri' }, /definition.type must be a URI reference/],
    [{ type: undefined }, /definition.type must be a URI reference/],
    [{ type: 'about:blank' }, /definition.type must be a URI of your own/],
    [{ title: '' }, /definition.title must be/],
    [{ status: 200 }, /definition.status must be an integer from 400 to 599/],
    [{ name: 'a b' }, /definition.name must be/],
    [{ detail: 1 }, /definition.detail must be/],
    [{ extensions: Type.String() }, /definition.extensions must be a JSON Schema of type "object"/],
    [extensions({ status: {} }), /the name of an extension must be .*'status'/],
    [extensions({ requestId: {} }), /the name of an extension must be .*'requestId'/],
    [{ ...extensions({ code: {} }), code: 'X' }, /the name of an extension must be .*'code'/],
    [extensions({ a: { $ref: 'User' } }), /the \$ref "User" does not lead/],
    [extensions({ a: Type.Date() }), /not a usable schema: .*Date/],
    [
      { ...extensions({ a: { type: 'number' } }), examples: [{ a: 'x' }] },
      /examples\[0\] does not fit: a must be number/
    ]
  ]
  for (const [definition, message] of wrong) t.throws(() => define(definition), message)
  t.throws(() => defineProblem(), /definition must be an object/)
})
