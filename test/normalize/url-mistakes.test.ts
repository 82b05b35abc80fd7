import t from 'tap'
import { z as z4 } from 'zod'
import { z as z3 } from 'zod/v3'
import { build, problemOf } from '../support/app'
import { standardCompiler } from '../support/other-validators'
import { validators } from '../support/validators'

const NOT_CONVERTED = 'values in a URL are strings, and the schema does not convert them'
const SINGLE = 'a single value arrives as a string'
const REPEATED = 'it was given more than once'

/** The reason in the problem's `detail`. The entry itself never has it. */
async function reasonFor (t, route, request) {
  const { app } = await build(t)
  app.get('/:a?', route, () => 'fine')
  const { detail, errors } = problemOf(await app.inject(request))
  t.notMatch(errors[0].detail, ', but ')
  return detail.split(', but ')[1]
}

t.test('a mistake in a URL gets its reason, and a look-alike gets none', async (t) => {
  const { Zod } = await validators()
  for (const [z, validatorCompiler] of [[z4, Zod.compiler], [z3, standardCompiler]] as any) {
    const inPart = (part, a) => ({ schema: { [part]: z.object({ a }) }, validatorCompiler })
    for (const [a, query, reason] of [
      [z.number(), 'a=2', NOT_CONVERTED],
      [z.number().int().optional(), 'a=2', NOT_CONVERTED],
      [z.boolean(), 'a=true', NOT_CONVERTED],
      [z.array(z.number()), 'a=1&a=2', NOT_CONVERTED],
      [z.array(z.string()), 'a=red', SINGLE],
      [z.string(), 'a=x&a=y', REPEATED],
      [z.coerce.number(), 'a=1&a=2', REPEATED],
      [z.coerce.number(), 'a=abc'],
      [z.coerce.number().int(), 'a=1.5'],
      [z.number(), 'a=abc'],
      [z.number(), 'a='],
      [z.number(), ''],
      [z.boolean(), 'a=2'],
      [z.string().min(2), 'a=1'],
      [z.object({}), 'a=x&a=y'],
      [z.number({ message: 'is ours' }), 'a=2']
    ]) t.equal(await reasonFor(t, inPart('querystring', a), `/?${query}`), reason, query)
    t.equal(await reasonFor(t, inPart('params', z.number()), '/2'), NOT_CONVERTED)
    t.equal(await reasonFor(t, inPart('params', z.array(z.string())), '/2?a=2'), undefined)
    t.equal(await reasonFor(t, inPart('headers', z.number()), { url: '/', headers: { a: '2' } }), undefined)
  }
})

t.test("under Ajv, a repeated key gets its reason, and a hook's list does not", async (t) => {
  const schema = { querystring: { type: 'object', properties: { a: { type: 'string' } } } }
  t.equal(await reasonFor(t, { schema }, '/?a=x&a=y'), REPEATED)
  const preValidation = async ({ query }) => { query.a = query.a.split(',') }
  t.equal(await reasonFor(t, { schema, preValidation }, '/?a=x,y'), undefined)
  const validatorCompiler = standardCompiler
  const joined = async ({ query }) => { query.a = query.a.join() }
  const list = { querystring: z4.object({ a: z4.array(z4.string()) }) }
  t.equal(await reasonFor(t, { schema: list, validatorCompiler, preValidation: joined }, '/?a=x&a=y'), undefined)
})
