import t from 'tap'
import { errorWith, SECRET, thrower } from './support/app'

t.test('the shapes of other SDKs count too', async (t) => {
  const { answer } = await thrower(t)
  const shapes = [
    { headers: new Headers() },
    { moreInfo: undefined },
    { status: 401, message: '[HTTP 401] Failed to execute request' },
    { __isAuthError: true },
    { __isStorageError: true },
    { reason: undefined, json: null },
    { name: 'ApiError', status: 401, message: JSON.stringify({ error: SECRET }) },
    { response: { status: 401 } },
    { $metadata: { httpStatusCode: 401 } },
    { meta: { statusCode: 401, headers: {} } },
    { $response: { statusCode: 401, headers: {} } },
    { responseHeaders: {} },
    { headers: {}, raw: {} },
    { headers: {}, error: { message: SECRET } },
    { isBoom: true, output: { statusCode: 401 }, data: { isResponseError: true } }
  ]
  for (const shape of shapes) t.equal((await answer(errorWith({ statusCode: 401, ...shape }))).status, 500)
  t.equal((await answer(errorWith({ name: 'ApiError', status: 404 }, 'Ours'))).detail, 'Ours')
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
