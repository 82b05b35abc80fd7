import t from 'tap'
import { z } from 'zod'
import { build, errorWith, problemOf, SECRET, thrower } from '../support/app'
import { entry } from '../support/validating'

const body = { age: SECRET }

t.test('an issue that cannot be read costs only itself', async (t) => {
  const [readable] = z.object({ age: z.number() }).safeParse(body).error.issues
  for (const [broken, pointer] of [
    [{ code: 'invalid_value', path: ['age'], message: 'Invalid option: x', origin: 1 }, '#'],
    [{ code: 'invalid_union', path: ['role'], message: 'Invalid input', origin: 1 }, '#/role'],
    [null, '#']
  ]) {
    const { app, warnings } = await build(t)
    const validatorCompiler = () => () => ({ error: errorWith({ name: 'ZodError', issues: [broken, readable] }) })
    app.post('/', { schema: { body: {} }, validatorCompiler }, () => 'never')
    const { errors } = problemOf(await app.inject({ method: 'POST', url: '/', payload: body }))
    t.strictSame(errors, [entry(pointer, 'invalid', 'is not valid'), entry('#/age', 'type', 'must be a number')])
    t.hasStrict(warnings()[0], { msg: 'An issue of a validator could not be read' })
  }
})

t.test('a list that cannot be read at all is one entry', async (t) => {
  const unreadable = { get keyword () { throw new Error(SECRET) } }
  const { answer, warnings } = await thrower(t)
  const document = await answer({ validationContext: 'body', validation: [unreadable] })
  t.strictSame(document.errors, [entry('#', 'invalid', 'is not valid')])
  t.hasStrict(warnings(), [{ msg: 'The issues of a validator could not be read' }])
})
