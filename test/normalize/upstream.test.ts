import Boom from '@hapi/boom'
import createHttpError from 'http-errors'
import t from 'tap'
import { after, errorWith, problemOf, SECRET, thrower } from '../support/app'

t.test('the shapes of other SDKs count too', async (t) => {
  const { answer } = await thrower(t)
  const shapes = [
    { headers: new Headers() },
    { status: 401, code: undefined, moreInfo: undefined, details: undefined },
    { status: 401, code: 20003, moreInfo: 'https://www.twilio.com/docs/errors/20003' },
    { status: 401, message: '[HTTP 401] Denied', title: 'Denied' },
    { headers: { 'content-type': 'text/plain' }, body: SECRET },
    { headers: { date: 'today' } },
    { headers: {}, code: 'UND_ERR_REQ_RETRY' },
    { headers: new Headers({ 'content-length': '0' }) },
    { status: 401, message: '[HTTP 401] Failed to execute request' },
    { __isAuthError: true },
    { __isStorageError: true },
    { reason: undefined, json: null },
    { name: 'ApiError', status: 401, message: JSON.stringify({ error: SECRET }) },
    { response: { status: 401 } },
    { rawResponse: { status: 401 } },
    { $metadata: { httpStatusCode: 401 } },
    { meta: { statusCode: 401, headers: {} } },
    { $response: { statusCode: 401, headers: {} } },
    { isAbort: false, originalError: null, response: { status: 401, message: SECRET } },
    { responseHeaders: {} },
    { responseHeaders: { 'x-request-id': SECRET }, requestBodyValues: {} },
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

t.test("an app's error that only resembles an SDK's is sent as it was thrown", async (t) => {
  const { answer } = await thrower(t)
  const lookAlikes = [
    { moreInfo: '/plans' },
    { status: 402, code: 'PLAN', moreInfo: '/plans', details: [] },
    { status: 402, moreInfo: undefined },
    { headers: {}, body: { message: 'Ours' } },
    { headers: { 'retry-after': '5' }, body: 'Ours' },
    { headers: new Headers({ 'retry-after': '5' }) },
    { headers: new Headers(), body: { message: 'Ours' } },
    { headers: new Headers(), body: undefined },
    { headers: { 'www-authenticate': 'Bearer' }, error: new Error(SECRET) },
    { headers: { 'www-authenticate': 'Bearer' }, raw: {} },
    { originalError: new Error(SECRET) },
    { isAbort: false },
    { responseHeaders: { 'retry-after': '5' } },
    { meta: { headers: { accept: '*/*' } } },
    { response: { status: 402, error: 'Ours' } },
    { response: { status: 402, message: 'Ours' } },
    { status: 402, message: '[HTTP 402] Ours' },
    { status: 402, name: 'ApiError', message: '[{"path":"plan"}]' }
  ]
  for (const members of lookAlikes) {
    const error = errorWith({ statusCode: 402, ...members }, 'Ours')
    t.has(await answer(error), { status: 402, detail: error.message }, Object.keys(members).join())
  }
  t.equal((await answer({ status: 401, headers: { 'content-type': 'text/plain' }, body: SECRET })).status, 500)
  t.has(await answer(createHttpError(402, 'Ours', { moreInfo: '/plans' })), { status: 402, detail: 'Ours' })
  t.has(await answer({ statusCode: 429, headers: { 'retry-after': 1 }, error: { code: 'SLOW' } }), { status: 429 })
})

t.test("a 5xx that the app chose for another server's error is kept, and nothing else", async (t) => {
  const { answer, respond, errors } = await thrower(t, { instance: false, requestId: false })
  const headers = { date: 'today', 'set-cookie': SECRET }
  const received = (status, members = {}) => errorWith({ code: SECRET, response: { status, headers }, ...members })

  t.strictSame(await answer(Boom.badGateway('Down', received(401))), {
    type: 'about:blank', title: 'Bad Gateway', status: 502
  })
  t.equal(errors().length, 1)
  const cases = {
    'a status on the error': [received(401, { status: 401, statusCode: 503 }), {}, 503],
    "beside an SDK's own status": [errorWith({ status: 401, headers, statusCode: 504 }), {}, 504],
    'reply.code()': [received(401), after(502), 502],
    'a 500, which goes before reply.code()': [received(401, { statusCode: 500 }), after(502), 500],
    'the received status': [received(503, { status: 503 }), after(503), 500],
    "an SDK's only status": [errorWith({ statusCode: 503, headers }), {}, 500],
    'no received status': [Boom.boomify(errorWith({ data: { isResponseError: true } }), { statusCode: 503 }), {}, 500],
    'a 4xx': [Boom.boomify(received(401), { statusCode: 404 }), {}, 500]
  }
  for (const [name, [error, request, status]] of Object.entries(cases)) {
    t.equal((await answer(error, request)).status, status, name)
  }

  const unavailable = Boom.serverUnavailable('Down', received(401))
  unavailable.output.headers['retry-after'] = '5'
  const response = await respond(unavailable)
  t.equal(problemOf(response).status, 503)
  t.equal(response.headers['retry-after'], '5')
})

t.test('an SDK is recognised by a combination of members, and never by one name', async (t) => {
  const { answer } = await thrower(t)
  class UnauthorizedException extends Error { name = 'UnauthorizedException' }
  class AirtableError {}
  const request = { method: 'GET', url: '/' }
  for (const value of [
    Object.assign(new UnauthorizedException(), { status: 401, requestID: '' }),
    Object.assign(new AirtableError(), { statusCode: 401, error: 'X' }),
    { statusCode: 401, name: 'invalid_api_key', message: SECRET },
    { statusCode: 401, error: { code: 'BAD_REQUEST_ERROR' } },
    { statusCode: 401, error: undefined },
    ...[
      { name: 'OauthException', requestID: '', rawData: {} },
      { stackTrace: [{ host: {}, triesLeft: 0 }] },
      { clerkError: true, clerkTraceId: '', errors: [] },
      { ...request, requestBody: { files: undefined, json: undefined } },
      { query: '', variables: {}, errors: [], raw: { request, response: {} } },
      { type: 'MailgunAPIError', details: '' },
      { scope: 'couch', errid: 'non_200' },
      { name: 'ApiError', url: '/', statusText: '', body: '', request },
      { setUpStackTrace () {}, statusCode: 401, code: 10 },
      { name: 'QstashError' }
    ].map((members) => errorWith({ status: 401, ...members }))
  ]) t.equal((await answer(value)).status, 500, Object.keys(value).join())

  class AppError extends Error {
    status = 404
    stackTrace = ['a']
    requestID = '1'
    raw = {}
    requestBody = {}
    method = 'GET'
    url = '/'
  }
  class NotFoundException extends AppError { name = 'NotFoundException' }
  class ApiError extends AppError { name = 'ApiError' }
  for (const Own of [AppError, NotFoundException, ApiError]) {
    t.has(await answer(new Own('Ours')), { status: 404, detail: 'Ours' })
  }
  for (const value of [
    { statusCode: 404, error: 'Not Found' },
    { statusCode: 404, error: { code: 'NO_ORDER', description: 'No order' } },
    { statusCode: 404, name: 'order_not_found', message: 'No order' },
    { statusCode: 404, name: 'not_found', message: 'No order', id: 1 }
  ]) t.equal((await answer(value)).status, 404, JSON.stringify(value))
})
