import { createError, createRFC9457Error } from '@fastify/error'
import t from 'tap'
import { defineProblem, mapError, toProblem } from '../../lib'
import { build, errorWith, problemOf, SECRET, thrower } from '../support/app'

const GONE = { type: '/problems/gone', title: 'The order is gone.' }
const BLANK = 'about:blank'

const errorOf = (status, options, message = 'No order 42') =>
  new (createRFC9457Error('ORDER', message, status, options))()
const textOf = ({ type, title, status, detail, code }) => [type, title, status, detail, code]

t.test('an error of createRFC9457Error keeps its type and title, and the usual rules for its message', async (t) => {
  const { answer } = await thrower(t, { mappers: [mapError('MAPPED', () => errorOf(404, GONE))] })
  for (const [error, expected] of [
    [errorOf(404, GONE), [GONE.type, GONE.title, 404, 'No order 42', 'ORDER']],
    [errorWith({ code: 'MAPPED' }), [GONE.type, GONE.title, 404, 'No order 42', 'ORDER']],
    [errorOf(500, GONE, SECRET), [GONE.type, GONE.title, 500, undefined, undefined]],
    [errorOf(503, GONE, SECRET), [GONE.type, GONE.title, 503, undefined, undefined]],
    [errorOf(422, { type: GONE.type }), [GONE.type, 'Unprocessable Content', 422, 'No order 42', 'ORDER']],
    [errorOf(499, {}), [BLANK, 'Client Error', 499, 'No order 42', 'ORDER']],
    [errorOf(404, { ...GONE, type: 'not a URI' }), [BLANK, 'Not Found', 404, 'No order 42', 'ORDER']],
    [errorOf(404, { type: 1 }), [BLANK, 'Not Found', 404, 'No order 42', 'ORDER']]
  ]) {
    t.strictSame(textOf(await answer(error)), expected)
  }
  const hidden = toProblem(errorOf(404, GONE, SECRET), { hideForeignMessages: true })
  t.strictSame(textOf(hidden), [GONE.type, GONE.title, 404, undefined, undefined])
})

t.test("no other error's type is read", async (t) => {
  const { answer } = await thrower(t)
  const Plain = createError('ORDER', 'No order 42', 404)
  for (const error of [
    errorWith({ statusCode: 404, ...GONE, toProblemDetails: () => GONE }, 'No order 42'),
    Object.assign(new Plain(), GONE),
    Object.assign(new Plain(), { toProblemDetails () { throw new Error(SECRET) } })
  ]) t.hasStrict(await answer(error), { type: BLANK, title: 'Not Found', detail: 'No order 42' })
})

t.test('checkRoutes accepts such an error if the route declares its status or its type', async (t) => {
  const Gone = defineProblem({ ...GONE, status: 404 })
  const Other = defineProblem({ type: '/problems/other', title: 'Other', status: 404 })
  for (const [problems, error, expected] of [
    [[404], errorOf(404, GONE), GONE.type],
    [[Gone], errorOf(404, GONE), GONE.type],
    [[], errorOf(500, GONE), GONE.type],
    [[409, Other], errorOf(404, GONE), BLANK],
    [[404], new Other({}, { cause: errorOf(404, GONE) }), BLANK]
  ]) {
    const { app } = await build(t, { checkRoutes: 'fail' })
    app.get('/', { config: { problems } }, () => error)
    t.equal(problemOf(await app.inject('/')).type, expected)
  }
})
