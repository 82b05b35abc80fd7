import { Ajv } from 'ajv'
import addFormats from 'ajv-formats'
import t from 'tap'
import * as v from 'valibot'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { toProblem, validationError } from '../../lib'
import { standardCompiler } from '../support/other-validators'
import { validating } from '../support/validating'

async function detailFor (t, schema, value, compiler = undefined) {
  return (await (await validating(t, schema, { compiler }))(value)).errors[0].detail
}

t.test('each keyword has a text that suits a form', async (t) => {
  for (const [schema, value, detail] of [
    [{ minLength: 1 }, '', 'must not be empty'],
    [{ minLength: 5 }, '', 'must have at least 5 characters'],
    [{ maxLength: 1 }, 'ab', 'must have at most 1 character'],
    [{ maxItems: 1 }, [1, 2], 'must have at most 1 item'],
    [{ minProperties: 1 }, {}, 'must have at least 1 property'],
    [{ items: [true], additionalItems: false }, [1, 2], 'must have at most 1 item'],
    [{ minimum: 1 }, 0, 'must be at least 1'],
    [{ exclusiveMinimum: 0 }, 0, 'must be greater than 0'],
    [{ maximum: 1 }, 2, 'must be at most 1'],
    [{ exclusiveMaximum: 1 }, 1, 'must be less than 1'],
    [{ multipleOf: 5 }, 1, 'must be a multiple of 5'],
    [{ type: 'integer' }, 'a', 'must be a whole number'],
    [{ type: 'boolean' }, 'a', 'must be true or false'],
    [{ type: ['string', 'null'] }, 1, 'must be a string or null'],
    [{ pattern: '^a' }, 'b', 'must match the pattern "^a"'],
    [{ format: 'relative-json-pointer' }, 'b', 'must have the format "relative-json-pointer"']
  ]) t.equal(await detailFor(t, schema, value), detail)
})

t.test('a format has the same text under each validator, and its example is valid', async (t) => {
  for (const [format, detail, ...schemas] of [
    ['email', 'a valid email address', z.email(), z3.string().email(), v.pipe(v.string(), v.email())],
    ['date', 'a date, such as 2026-01-31', z.iso.date(), z3.string().date(), v.pipe(v.string(), v.isoDate())],
    [
      'date-time', 'a date and time, such as 2026-01-31T14:30:00Z',
      z.iso.datetime(), z3.string().datetime(), v.pipe(v.string(), v.isoTimestamp())
    ],
    ['duration', 'a duration, such as PT1H30M', z.iso.duration(), z3.string().duration()],
    ['uri', 'a valid URL', z.url(), z3.string().url(), v.pipe(v.string(), v.url())],
    ['uuid', 'a valid UUID', z.uuid(), z3.string().uuid(), v.pipe(v.string(), v.uuid())],
    ['ipv4', 'a valid IPv4 address', z.ipv4(), v.pipe(v.string(), v.ipv4())]
  ] as any) {
    t.equal(await detailFor(t, { type: 'string', format }, '?'), `must be ${detail}`)
    for (const schema of schemas) t.equal(await detailFor(t, schema, '?', standardCompiler), `must be ${detail}`)
    const example = detail.split('such as ')[1]
    if (example === undefined) continue
    t.ok(addFormats(new Ajv()).validate({ type: 'string', format }, example))
    t.strictSame(schemas.filter((schema) => schema['~standard'].validate(example).issues), [])
  }
})

t.test("an issue in Ajv's shape keeps its message if it has no parameters", async (t) => {
  const detailOf = (issue) => toProblem(validationError([issue])).detail
  t.equal(detailOf({ keyword: 'type', message: 'must be string' }), 'body must be string')
  t.equal(detailOf({ keyword: 'contains', params: { maxContains: 2 } }), 'body must contain from 1 to 2 matching items')
})

t.test("ArkType's common formats have the same texts", async (t) => {
  const { type }: any = await import('arktype')
  for (const [keyword, noun] of [['email', 'email address'], ['url', 'URL'], ['uuid', 'UUID']]) {
    t.equal(await detailFor(t, type(`string.${keyword}`), '?', standardCompiler), `must be a valid ${noun}`)
  }
})
