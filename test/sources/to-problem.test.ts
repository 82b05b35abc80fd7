import t from 'tap'
import { z } from 'zod'
import { mapError, Problem, toProblem, validationError } from '../../lib'
import { errorWith, SECRET, thrower } from '../support/app'

class NotFoundError extends Error {}

const OPTIONS = {
  mappers: [
    mapError(NotFoundError, 404),
    mapError('23505', () => validationError([{ path: 'email', message: 'is taken' }]))
  ],
  hideForeignMessages: true,
  validation: { status: 422, type: '/problems/invalid', maxErrors: 1, thrown: true, params: true },
  instance: false,
  requestId: false
} as const

t.test('toProblem with the options of register gives the same document as a request', async (t) => {
  const { answer } = await thrower(t, OPTIONS)
  for (const [error, status] of [
    [new NotFoundError(SECRET), 404],
    [new Error(SECRET, { cause: new NotFoundError(SECRET) }), 404],
    [errorWith({ code: '23505' }), 422],
    [errorWith({ statusCode: 403 }), 403],
    [z.array(z.string().min(2)).safeParse(['a', 'b']).error, 422],
    [new Error(SECRET), 500]
  ] as const) {
    const problem = toProblem(error, OPTIONS)
    t.strictSame([problem instanceof Problem, problem.status], [true, status])
    t.strictSame(problem.toJSON(), await answer(error))
  }
})

t.test('toProblem gives a mapper no request, calls no other callback, and skips a mapper that fails', async (t) => {
  const calls = []
  const record = (...args) => { calls.push(args) }
  const mappers: any = [record, () => { throw new Error() }, () => Promise.reject(new Error()), ...OPTIONS.mappers]
  const error = new NotFoundError()
  t.equal(toProblem(error, { mappers, onProblem: record, extend: record, logLevelOf: record } as any).status, 404)
  t.strictSame(calls, [[error, undefined]])
})

t.test('with an invalid option, toProblem gives a plain 500, and the process gets a warning', async (t) => {
  const warnings = t.capture(process, 'emitWarning')
  const error = errorWith({ statusCode: 403 })
  const problem = toProblem(error, { hideForeignMessages: 'yes' } as any)
  t.strictSame([problem.status, problem.detail, problem.cause], [500, undefined, error])
  t.match(warnings.args()[0][0], /options\.hideForeignMessages must be/)
})
