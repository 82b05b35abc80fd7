import { once } from 'node:events'
import { addAbortSignal, PassThrough, Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import createHttpError from 'http-errors'
import t from 'tap'
import problemJson, { httpErrors } from '../../lib'
import { bareApp, build, errorWith, exactly, problemOf, SECRET, since } from '../support/app'
import { PrivateLogger } from '../support/private-logger'
import { connect, exchange, get, get2, listen, until } from '../support/wire'

async function reporting (t, serverOptions = {}) {
  const reported = []
  return { ...await build(t, { onProblem: ({ status }) => reported.push(status) }, serverOptions), reported }
}

t.test('a problem that is in the hooks outlasts handlerTimeout', since(8), async (t) => {
  const { app, reported } = await reporting(t, { handlerTimeout: 100 })
  const slow = async ({ signal }) => {
    await once(signal, 'abort')
    await sleep(10)
  }
  const mark = async (_request, reply) => { reply.header('x-last-hook', reply.sent ? 'too late' : 'ran') }
  app.get('/', { onSend: [slow, mark] }, async () => httpErrors.gone())
  app.get('/stalled', { onSend: () => new Promise(() => {}) }, async () => httpErrors.gone())
  const origin = await listen(app)

  const response = await get(origin)
  t.equal(problemOf(response).status, 410)
  t.equal(response.headers['x-last-hook'], 'ran')
  t.strictSame(reported, [410])
  t.equal(problemOf(await get(origin, '/stalled')).status, 503)
})

t.test("the 404 of callNotFound outlasts its route's own handlerTimeout", since(8), async (t) => {
  const { app } = await build(t)
  app.addHook('onSend', ({ signal }) => signal.aborted ? undefined : once(signal, 'abort').then(() => sleep(1)))
  app.get('/', { handlerTimeout: 20 }, (_request, reply) => reply.callNotFound())
  t.equal(problemOf(await get(await listen(app))).status, 404)
})

t.test('a stream that is tied to request.signal gives one 503', since(8), async (t) => {
  const { app, reported, errors, warnings } = await reporting(t, { handlerTimeout: 20 })
  app.get('/', { onSend: () => sleep(5) }, ({ signal }) => addAbortSignal(signal, new PassThrough()))
  t.equal(problemOf(await get(await listen(app))).status, 503)
  await sleep(20)
  t.strictSame(reported, [503])
  t.equal(errors().length, 1)
  t.strictSame(warnings(), [])
})

t.test('a handler that answers late, with a type of its own, is dropped', since(8), async (t) => {
  const { app, reported } = await reporting(t, { handlerTimeout: 20 })
  app.get('/', { onSend: () => sleep(30) }, async ({ signal }, reply) => {
    await once(signal, 'abort')
    reply.code(200).type('text/csv').send(SECRET)
  })
  t.equal(problemOf(await get(await listen(app))).status, 503)
  t.strictSame(reported, [503])
})

t.test('a hook may change the content type and the logger', async (t) => {
  const { app, logs } = await build(t)
  app.addHook('onSend', async (_request, reply) => {
    reply.type('application/json')
    await sleep(5)
    reply.log = reply.log.child({ own: true })
    reply.log.info('in the hook')
  })
  app.get('/', async (_request, reply) => { reply.gone() })
  t.has(await app.inject('/'), { statusCode: 410, headers: { 'content-type': 'application/json' } })
  t.has(logs.find(({ own }) => own), { msg: 'in the hook' })
})

t.test('a logger with private fields gets every line', async (t) => {
  const loggerInstance = new PrivateLogger()
  const { app } = await build(t, {}, { logger: undefined, loggerInstance })
  app.addHook('onSend', async (_request, reply) => reply.log.warn('in the hook'))
  t.equal(problemOf(await get(await listen(app))).status, 404)
  await until(() => loggerInstance.lines.some((line) => line.at(-1) === 'request completed'))
  t.strictSame(loggerInstance.lines.filter(([level]) => level === 'warn'), [['warn', 'in the hook']])
})

t.test("an error handler further up is not called, and so cannot change the problem's headers", async (t) => {
  const { app, logs } = bareApp(t)
  app.setErrorHandler((error, _request, reply) => {
    reply.log.error('from above')
    reply.log.error({ res: reply })
    reply.header('set-cookie', SECRET).code(400).send({ statusCode: 400, message: error.message })
  })
  app.register(async (api) => {
    api.register(problemJson).get('/', { onSend: async () => { throw new Error(SECRET) } }, async (_request, reply) => {
      reply.header('set-cookie', ['a=1'])
      throw httpErrors.gone()
    })
  })
  const response = await get(await listen(app))
  t.equal(problemOf(response).status, 500)
  t.strictSame(response.headers['set-cookie'], ['a=1'])
  t.notOk(logs.some(({ msg }) => msg === 'from above'))
  t.notOk(logs.some(({ level, msg }) => level === 50 && msg === undefined))
})

t.test('a writeHead that throws gives a 500, and then cuts the connection', async (t) => {
  for (const onSend of [[], [() => sleep(1)]]) {
    const { app, errors } = await build(t)
    app.get('/:failures', { onSend }, async ({ params }, { raw }) => {
      const { writeHead } = raw
      raw.writeHead = (...args) => {
        if (params.failures-- > 0) throw new Error(SECRET)
        return writeHead.apply(raw, args)
      }
      throw httpErrors.gone()
    })
    if (onSend.length > 0 && since(11).skip) continue
    const origin = await listen(app)
    t.equal(problemOf(await get(origin, '/1')).status, 500)
    t.equal(errors().length, 1)
    await t.rejects(get(origin, '/9'), exactly({ code: 'ECONNRESET' }))
  }
})

t.test('the hooks run when no one gets the answer', since(8), async (t) => {
  const { app, reported, logs } = await reporting(t, { handlerTimeout: 5000, disableRequestLogging: true })
  const seen = []
  app.addHook('onSend', async (request, reply) => {
    seen.push(`${request.url} ${reply.statusCode}`)
    if (request.url === '/cut') throw new Error('the hook fails too')
  })
  app.get('/left', ({ signal }) => {
    seen.push('waiting')
    return sleep(5000, undefined, { signal })
  })
  app.get('/cut', async (_request, reply) => {
    reply.raw.write('half')
    throw new Error(SECRET)
  })
  const origin = await listen(app)

  const socket = connect(origin)
  socket.write('GET /left HTTP/1.1\r\nhost: x\r\n\r\n')
  await until(() => seen.length === 1)
  socket.destroy()
  await until(() => seen.length === 2)
  t.strictSame(reported, [])
  t.strictSame(logs.filter(({ reqId }) => reqId), [])
  await t.rejects(get(origin, '/cut'))
  t.strictSame(seen, ['waiting', '/left 500', '/cut 500'])
})

t.test('a hook that fails with a status of its own keeps that status', async (t) => {
  const cases = [
    ['/fine', () => errorWith({ statusCode: 503 }), 503, [503]],
    ['/fine', () => errorWith({ statusCode: 429 }, 'Slow'), 429, [429]],
    ['/gone', () => new DOMException(SECRET, 'AbortError'), 500, [410, 500]],
    ['/gone', () => errorWith({ statusCode: 503, headers: { 'retry-after': '1' } }), 503, [410, 503]],
    ['/gone', () => errorWith({ statusCode: 429 }, 'Zu früh, später gern'), 429, [410, 429]],
    ['/crash', () => errorWith({ statusCode: 503 }), 503, [500]],
    ['/gone', () => httpErrors.tooManyRequests('Slow', { retryAfter: 1 }), 429, [410, 429]],
    ['/gone', () => httpErrors.tooManyRequests(SECRET, { expose: false }), 429, [410, 429]],
    ['/gone', () => createHttpError(401, 'Expired', { headers: { 'x-a': '1' } }), 401, [410, 401]]
  ]
  for (const [path, makeError, status, expected] of cases) {
    const { app, reported, errors, warnings } = await reporting(t)
    app.addHook('onSend', async () => { throw makeError() })
    app.get('/fine', () => 'fine').get('/crash', () => new Error(SECRET)).get('/gone', () => httpErrors.gone())
    t.equal(problemOf(await get(await listen(app), path)).status, status)
    t.strictSame(reported, expected)
    t.strictSame(errors().length, status >= 500 ? 1 : 0)
    t.strictSame(warnings().length, path === '/crash' ? 1 : 0)
  }
})

t.test('a stream that fails while its problem is in the hooks is reported once', async (t) => {
  const { app, reported } = await reporting(t)
  const onSend = (_request, _reply, payload, done) => { typeof payload === 'string' ? setTimeout(done, 10) : done() }
  app.get('/', { onSend }, async (_request, reply) => {
    const stream = new PassThrough()
    reply.send(stream)
    const problem = httpErrors.conflict()
    setImmediate(() => stream.destroy(problem))
    throw problem
  })
  t.equal(problemOf(await get(await listen(app))).status, 409)
  await sleep(30)
  t.strictSame(reported, [409])
})

t.test('a second reply does not disturb a problem that a hook streams', async (t) => {
  const { app } = await build(t)
  const onSend = (_request, _reply, body, done) => done(null, Readable.from([body]))
  app.get('/', { onSend }, (_request, reply) => { reply.gone().send('second') })
  t.equal(problemOf(await get(await listen(app))).status, 410)
})

t.test("a hook that fails on the 404 reaches the app's error handler, as in Fastify", async (t) => {
  const { app } = await build(t)
  const onSend = async (_request, reply) => {
    if (reply.statusCode === 404) throw new Error(SECRET)
  }
  app.addHook('onSend', onSend)
  app.setErrorHandler((error, request, reply) => {
    if (request.url !== '/own') throw error
    reply.code(418).send({ own: true })
  })
  t.equal(problemOf(await app.inject('/unknown')).status, 500)
  t.has(await app.inject('/own'), { statusCode: 418, body: '{"own":true}' })
})

t.test('a problem has no trailers', async (t) => {
  const { app } = await build(t)
  app.get('/', async (_request, reply) => {
    reply.trailer('x-digest', async () => SECRET).trailer('server-timing', async () => SECRET)
    throw httpErrors.gone()
  })
  const origin = await listen(app)
  t.equal(problemOf(await get(origin)).status, 410)
  const send = (method) => exchange(origin, `${method} / HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n`)
  t.notMatch((await send('GET')).text, /trailer|x-digest|server-timing/i)
  t.hasStrict(await send('HEAD'), { statusCode: 410, body: '', headers: { 'transfer-encoding': undefined } })
})

t.test('a hook that ends the response itself keeps its answer', since(8), async (t) => {
  const { app, errors } = await build(t)
  let failedHooks = 0
  app.get(
    '/ended',
    {
      handlerTimeout: 20,
      onSend: (_request, reply) => {
        reply.raw.end('own')
      }
    },
    () => httpErrors.gone()
  )
  const endAndFail = async (_request, reply) => {
    reply.raw.end('own')
    failedHooks++
    throw new Error(SECRET)
  }
  app.get('/failed', { onSend: endAndFail }, () => 'fine')
  const origin = await listen(app)
  t.equal((await get(origin, '/ended')).body, 'own')
  await get(origin, '/failed').catch(() => {})
  t.equal(failedHooks, 1)
  t.strictSame(errors().map(({ err }) => err.message), [SECRET])
})

t.test('on HTTP/2, the 503 that takes the place of a stream arrives whole', since(8), async (t) => {
  const { app } = await build(t, {}, { http2: true, handlerTimeout: 20 })
  app.get('/', ({ signal }) => addAbortSignal(signal, new PassThrough()))
  t.equal(problemOf(await get2(await listen(app))).status, 503)
})

const rejectLater = () => sleep(5).then(() => { throw new Error(SECRET) })

t.test('a hook that fails on every send of a careless handler does not end the process', async (t) => {
  const handlers = {
    send: async (_request, reply) => { reply.send({}) },
    redirect: async (_request, reply) => { reply.redirect('/') },
    'send twice': async (_request, reply) => { reply.send({}).send({}) },
    'send and throw': async (_request, reply) => {
      reply.send({})
      throw new Error('after the send')
    }
  }
  for (const [name, handler] of Object.entries(handlers)) {
    const { app, logs } = await build(t)
    // With a logger, Fastify drops the hooks that are still running once the response is out. Without one it does not.
    const { app: withoutLogger } = await build(t, {}, { logger: false })
    for (const one of [app, withoutLogger]) {
      one.get('/', { onSend: rejectLater }, handler)
      t.equal(problemOf(await get(await listen(one))).status, 500, name)
      await sleep(20)
    }
    t.ok(logs.some(({ err }) => err?.message === SECRET), name)
  }
})

t.test('a stream and a hook that both fail on one problem give one answer', async (t) => {
  const { app, reported } = await reporting(t, { logger: false })
  const stream = new PassThrough()
  const onSend = (_request, _reply, payload, done) => payload === stream ? done() : setTimeout(done, 5, new Error())
  app.get('/', { onSend }, async (_request, reply) => {
    reply.send(stream)
    setImmediate(() => stream.destroy(new Error(SECRET)))
    throw httpErrors.conflict()
  })
  t.equal(problemOf(await get(await listen(app))).status, 500)
  await sleep(20)
  t.strictSame(reported, [409, 500])
})

t.test('a failing hook runs once for a problem, and onResponse sees what was sent', async (t) => {
  const { app } = await build(t)
  const seen = []
  const onSend = async (_request, reply) => {
    seen.push(`onSend ${reply.statusCode}`)
    throw errorWith({ statusCode: 503 })
  }
  const onResponse = async (_request, reply) => {
    seen.push(`${reply.statusCode} ${reply.getHeader('content-type')}, sent: ${reply.sent}`)
  }
  await get(await listen(app.get('/', { onSend, onResponse }, () => httpErrors.gone())))
  await until(() => seen.length > 1)
  t.strictSame(seen, ['onSend 410', '503 application/problem+json; charset=utf-8, sent: true'])
})

t.test('a hook that sets a status and then fails keeps that status', async (t) => {
  const { app } = await build(t)
  app.addHook('onSend', async (request, reply) => {
    if (request.query.status !== undefined) reply.status(request.query.status)
    throw new Error(request.query.status === undefined ? SECRET : 'No such encoding')
  })
  app.get('/fine', () => 'fine').get('/gone', () => httpErrors.gone())
  for (const path of ['/fine', '/gone', '/unknown']) {
    t.has(problemOf(await app.inject(`${path}?status=406`)), { status: 406, detail: 'No such encoding' }, path)
    t.equal(problemOf(await app.inject(path)).status, 500, path)
  }
})

t.test("a hook's failure is logged, whatever an error handler further up does with it", async (t) => {
  const lines = {
    'its own message': (err, res) => [{ err, res }, 'failed'],
    'its own member': (err, res) => [{ err, res, user: 1 }, err.message],
    "a line like Fastify's": (err, res) => [{ err, res }, err.message]
  }
  for (const [name, lineOf] of Object.entries(lines)) {
    const { app, errors } = bareApp(t)
    app.setErrorHandler((error, _request, reply) => {
      reply.log.error(...lineOf(error, reply))
      reply.code(400).send({ own: true })
    })
    app.register(async (api) => {
      api.register(problemJson).get('/', { onSend: rejectLater }, () => httpErrors.gone())
    })
    t.equal(problemOf(await app.inject('/')).status, 500, name)
    t.has(errors()[0], { err: { message: SECRET } }, name)
    t.equal(errors()[0].problem.status, 500, name)
  }
})

t.test("neither a wrapper of reply.send nor an error handler further up gets the hook's failure", async (t) => {
  const rethrow = (error) => { throw error }
  const answer = (_error, reply) => { reply.code(400).send({ own: true }) }
  const failure = new Error(SECRET)
  for (const [thrown, inParent] of [[failure, rethrow], [failure, answer], [SECRET, rethrow]]) {
    const { app, errors } = bareApp(t)
    const seen = []
    const note = (name, error, { statusCode }) => {
      if (statusCode >= 400 && [error, error?.cause].includes(thrown)) seen.push(name)
      else if (error instanceof Error && error.status !== 410) seen.push(`${name} got ${error}`)
    }
    app.addHook('onRequest', async (_request, reply) => {
      const { send } = reply
      reply.send = (payload) => {
        note('send', payload, reply)
        return send.call(reply, payload)
      }
    })
    app.setErrorHandler((error, _request, reply) => {
      note('grandparent', error, reply)
      throw error
    })
    app.register(async (parent) => {
      parent.setErrorHandler((error, _request, reply) => {
        note('parent', error, reply)
        return inParent(error, reply)
      })
      parent.register(async (api) => {
        api.register(problemJson).get('/', { onSend: () => Promise.reject(thrown) }, () => httpErrors.gone())
      })
    })
    t.equal(problemOf(await app.inject('/')).status, 500)
    t.strictSame(seen, [])
    t.equal(errors().length, 1)
  }
})

t.test('a hook may answer a problem with a reply of its own, as in Fastify', since(11), async (t) => {
  const on401 = (answer) => async (_request, reply) => reply.statusCode === 401 ? answer(reply) : undefined
  const redirect = (reply) => reply.redirect('/login', 302)
  const hooks = {
    'a redirect': on401(redirect),
    'a redirect from a callback': (_request, reply, _body, done) => {
      if (reply.statusCode === 401) redirect(reply)
      else done()
    },
    'a redirect after a wait': on401((reply) => sleep(1).then(() => redirect(reply))),
    'a page': on401((reply) => reply.code(200).type('text/html').send('Hi')),
    'an object': on401((reply) => reply.code(200).send({ a: 1, SECRET })),
    'a new body after a wait': async (_request, reply) => {
      await sleep(1)
      reply.code(200).type('text/html')
      return 'Hi'
    }
  }
  const schema = { response: { 200: { type: 'object', properties: { a: { type: 'integer' } } } } }
  for (const [name, onSend] of Object.entries(hooks)) {
    const answers = []
    for (const { app } of [bareApp(t), await build(t)]) {
      app.get('/', { schema, onSend }, async (_request, reply) => reply.send(httpErrors.unauthorized()))
      const { statusCode, headers, body } = await get(await listen(app))
      answers.push([statusCode, headers.location, headers['content-type'], body])
    }
    t.ok(answers[0][0] < 400, name)
    t.strictSame(answers[1], answers[0], name)
  }
})

t.test('a hook that redirects gives one answer, whether or not it returns the reply', async (t) => {
  for (const isReturned of [true, false]) {
    const { app, warnings, errors } = await build(t)
    const onSend = async (_request, reply) => {
      const redirected = reply.statusCode === 401 && reply.redirect('/login', 302)
      if (redirected && isReturned) await redirected
    }
    app.get('/', { onSend }, () => httpErrors.unauthorized())
    t.has(await get(await listen(app)), { statusCode: 302, headers: { location: '/login' } })
    await sleep(10)
    t.strictSame([...warnings(), ...errors()], [])
  }
})

t.test('a handler that runs on cannot send after a refusal, nor redirect after a timeout', since(8), async (t) => {
  const { app } = await build(t)
  app.addHook('onSend', () => sleep(20))
  const preHandler = async (_request, reply) => { reply.unauthorized() }
  app.get('/data', { preHandler }, async (_request, reply) => reply.code(200).send({ SECRET }))
  app.get('/late', { handlerTimeout: 10 }, async ({ signal }, reply) => {
    await once(signal, 'abort')
    return reply.redirect('/', 302)
  })
  const origin = await listen(app)
  t.equal(problemOf(await get(origin, '/data')).status, 401)
  t.equal(problemOf(await get(origin, '/late')).status, 503)
})

t.test('a hook may remove the content type', async (t) => {
  const { app, logs, reported } = await reporting(t)
  app.addHook('onSend', async ({ query }, reply) => {
    const type = reply.getHeader('content-type')
    reply.removeHeader('Content-Type')
    await sleep(1)
    if ('again' in query) reply.header('content-type', type)
    reply.log.info({ res: reply }, 'in the hook')
    if ('fail' in query) throw new Error(SECRET)
  })
  app.get('/', async (_request, reply) => { reply.gone() })
  const origin = await listen(app)

  t.equal(problemOf(await get(origin, '/?again')).status, 410)
  t.hasStrict(await get(origin), { statusCode: 410, headers: { 'content-type': undefined } })
  t.strictSame(reported, [410, 410])
  t.equal(logs.filter(({ msg }) => msg === 'in the hook').length, 2)
  for (const path of ['/?fail', '/?fail&again']) t.equal(problemOf(await get(origin, path)).status, 500, path)
})

t.test('a hook that sets the content type again changes nothing for a second reply', async (t) => {
  for (const method of ['type', 'header']) {
    const { app, errors } = await build(t)
    const onSend = async (_request, reply) => {
      const type = reply.getHeader('content-type')
      reply.removeHeader('content-type')[method](...method === 'type' ? [type] : ['content-type', type])
      await sleep(1)
    }
    app.get('/', { onSend }, (_request, reply) => { reply.gone().send('second') })
    t.equal(problemOf(await app.inject('/')).status, 410, method)
    t.strictSame(errors(), [], method)
  }
})

t.test("a hook's own lines are logged, whatever their form", async (t) => {
  const { app, errors } = await build(t)
  const err = new Error('noted')
  const onSend = async (_request, reply) => {
    for (const entry of [{ err }, { err, res: reply }, null]) reply.log.error(entry, 'noted')
  }
  t.equal(problemOf(await app.get('/', { onSend }, () => httpErrors.gone()).inject('/')).status, 410)
  t.strictSame(errors().map(({ msg }) => msg), ['noted', 'noted', 'noted'])
})

t.test('a client that leaves while a problem is in the hooks is no timeout', since(8), async (t) => {
  const { app, reported, errors } = await reporting(t, { handlerTimeout: 60_000 })
  app.get('/', { onSend: () => new Promise(() => {}) }, () => httpErrors.gone())
  const socket = connect(await listen(app))
  socket.write('GET / HTTP/1.1\r\nhost: x\r\n\r\n')
  await until(() => reported.length > 0)
  socket.destroy()
  // Longer than the hooks get after a timeout.
  await sleep(1100)
  t.strictSame({ reported, errors: errors() }, { reported: [410], errors: [] })
})

t.test('background work after a problem gets the request.signal that it gets in Fastify', since(8), async (t) => {
  const aborted = []
  for (const { app } of [bareApp(t), await build(t)]) {
    let failed
    app.get('/', { onSend: () => sleep(1) }, (request) => {
      failed = request
      return httpErrors.gone()
    })
    await get(await listen(app))
    await until(() => failed.raw.closed)
    aborted.push(failed.signal.aborted)
  }
  t.strictSame(aborted, [false, false])
})

t.test('whoever still writes to a response that was cut learns of it, as in Node', async (t) => {
  const { app } = await build(t)
  let raw
  app.get('/', async (_request, reply) => {
    raw = reply.raw
    raw.write('half')
    throw new Error(SECRET)
  })
  await t.rejects(get(await listen(app)))
  t.equal(raw.write('more'), false)
  for (const method of ['write', 'end']) t.type(await new Promise((resolve) => raw[method]('more', resolve)), Error)
})
