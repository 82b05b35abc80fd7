import t from 'tap'
import { errorWith, SECRET, thrower } from './support/app'

t.test('the shapes of other SDKs count too', async (t) => {
  const { answer } = await thrower(t)
  const shapes = [
    { headers: new Headers() },
    { $metadata: { httpStatusCode: 401 } },
    { meta: { statusCode: 401, headers: {} } },
    { $response: { statusCode: 401, headers: {} } },
    { responseHeaders: {} },
    { headers: {}, raw: {} },
    { headers: {}, error: { message: SECRET } },
    { isBoom: true, output: { statusCode: 401 }, data: { isResponseError: true } }
  ]
  for (const shape of shapes) t.equal((await answer(errorWith({ statusCode: 401, ...shape }))).status, 500)
  t.equal(
    (
      await answer({
        statusCode: 429,
        error: 'Too Many Requests',
        code: 'SLOW',
        meta: { status: 1 },
        headers: { 'retry-after': 1 }
      })
    ).status,
    429
  )
})
