import createHttpError from 'http-errors'
import t from 'tap'
import { httpErrors, mapError } from '../../lib'
import { errorWith, problemOf, SECRET, thrower } from '../support/app'

const explode = () => { throw new Error(SECRET) }

t.test('extend adds members, and onProblem gets what was thrown', async (t) => {
  const calls = []
  const { answer } = await thrower(t, {
    extend: ({ request, problem, error }) => ({
      seen: [request.method, problem.status, error.code],
      status: 200,
      own: 'extend'
    }),
    onProblem: (document, { request, error }) => {
      calls.push([structuredClone(document), request.id, error])
      document.own.changed = true
    }
  })
  const problem = httpErrors.gone('x', { code: 'C', extensions: { own: { a: 1 } } })
  const document = await answer(problem)
  t.strictSame(document.seen, ['GET', 410, 'C'])
  t.strictSame(document.own, { a: 1 })
  t.strictSame(problem.extensions, { own: { a: 1 } })
  t.strictSame(calls, [[document, 'req-1', problem]])
})

t.test("a callback cannot leave one request's data for the next", async (t) => {
  const { app, answer } = await thrower(t, {
    extend: ({ problem }) => {
      problem.extensions.user = problem.headers['x-user'] = SECRET
    }
  })
  for (let round = 0; round < 2; round++) {
    t.equal((await answer(new Error())).user, undefined)
    t.equal(problemOf(await app.inject('/unknown')).user, undefined)
  }
})

t.test("a broken callback is logged, and changes nothing of the client's answer", async (t) => {
  const error = createHttpError(409, 'Taken')
  const expected = await (await thrower(t)).answer(error)
  const nonsense = () => 42
  for (const broken of [explode, async () => explode(), nonsense]) {
    const uses = [
      { extend: broken },
      { instance: broken },
      { mappers: [broken] },
      { mappers: [mapError(Error, broken)] },
      { messages: { en: { 409: { detail: broken } } } }
    ]
    if (broken !== nonsense) uses.push({ onProblem: broken })
    for (const options of uses) {
      const { answer, warnings } = await thrower(t, options)
      t.strictSame(await answer(error), expected)
      t.match(warnings()[0], { msg: /callback failed/, err: { stack: /at / } })
    }
    const { respond, warnings } = await thrower(t)
    t.strictSame(problemOf(await respond(createHttpError(409, 'Taken', { toProblem: broken }))), expected)
    t.hasStrict(warnings()[0], { msg: 'The toProblem callback failed' })
  }
})

t.test('the problem that a callback gets has its cause, and a spread does not copy it', async (t) => {
  const seen = []
  function extend ({ problem }) {
    seen.push([problem instanceof Error, problem.message, problem.cause.password])
    return { ...problem }
  }
  const { answer } = await thrower(t, { extend })
  for (const message of ['Taken', '']) await answer(errorWith({ statusCode: 409, password: SECRET }, message))
  t.strictSame(seen, [[true, 'Taken', SECRET], [true, 'Conflict', SECRET]])
})
