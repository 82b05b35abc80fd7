import t from 'tap'
import { z } from 'zod'
import { validationError } from '../../lib'
import { SECRET, thrower } from '../support/app'
import { entry, validating } from '../support/validating'
import { validators } from '../support/validators'

t.test("validation.params sends each keyword's parameters, and no value", async (t) => {
  const options = { validation: { params: true } }
  for (const [name, { Type: T, compiler }] of Object.entries(await validators())) {
    const schema = T?.Object({ a: T.String(), b: T.String({ minLength: 30 }) }) ??
      z.object({ a: z.string(), b: z.string().min(30) })
    const { errors } = await (await validating(t, schema, { compiler, options }))({ b: SECRET })
    t.strictSame(errors.map(({ params }) => params), [{ missingProperty: 'a' }, { limit: 30 }], name)
  }

  const { answer, respond } = await thrower(t, { ...options, formats: ['json', 'html'] })
  const tooSmall = validationError(z.bigint().min(5n).safeParse(1n).error)
  t.strictSame((await answer(tooSmall)).errors[0].params, { limit: '5', comparison: '>=' })
  t.match((await respond(tooSmall, { headers: { accept: 'text/html' } })).body, '<table class="errors">')
  t.strictSame((await answer(validationError([{ message: 'is odd' }]))).errors, [entry('#', 'invalid', 'is odd')])
})

t.test('params keep a document under 32 KiB', async (t) => {
  const values = Array.from({ length: 1000 }, (_, index) => `€${index}`)
  const options = { validation: { params: true, messages: { en: { enum: '€'.repeat(999) } } } }
  const document = await (await validating(t, { items: { enum: values } }, { options }))(Array(30).fill(0))
  t.ok(Buffer.byteLength(JSON.stringify(document)) < 26 * 1024)
  t.strictSame(document.errors.map(({ params }) => params).filter(Boolean), [{ allowedValues: values }])
})
