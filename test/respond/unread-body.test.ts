import { PassThrough, Writable } from 'node:stream'
import t from 'tap'
import { httpErrors } from '../../lib'
import { build } from '../support/app'
import { exchange, listen, until } from '../support/wire'

t.test('a body that is left half read does not block the connection', async (t) => {
  const { app } = await build(t)
  const size = 1_000_000
  let slowlyRead = 0
  const readers = {
    abandoned: () => new PassThrough(),
    slow: () => new Writable({
      write (chunk, _encoding, done) {
        slowlyRead += chunk.length
        setTimeout(done, 20)
      }
    })
  }
  app.addContentTypeParser('image/png', (_request, _body, done) => done(null))
  app.post('/:reader', async ({ raw, params }) => {
    raw.pipe(readers[params.reader]())
    throw httpErrors.unsupportedMediaType()
  })
  const origin = await listen(app)
  for (const reader of Object.keys(readers)) {
    const { text } = await exchange(origin, [
      `POST /${reader} HTTP/1.1\r\nhost: x\r\ncontent-type: image/png\r\ncontent-length: ${size}\r\n\r\n`,
      'x'.repeat(size),
      'GET / HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n'
    ].join(''))
    t.strictSame(text.match(/HTTP\/1\.1 \d+/g), ['HTTP/1.1 415', 'HTTP/1.1 404'], reader)
  }
  await until(() => slowlyRead === size)
})

t.test('a large body that was paused, and never read, is discarded by Node', async (t) => {
  const { app } = await build(t)
  app.addHook('onRequest', async ({ raw }) => {
    raw.pause()
    throw httpErrors.forbidden()
  })
  const size = 3_000_000
  const { text } = await exchange(await listen(app), [
    `POST / HTTP/1.1\r\nhost: x\r\ncontent-length: ${size}\r\n\r\n${'x'.repeat(size)}`,
    'GET / HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n'
  ].join(''))
  t.strictSame(text.match(/HTTP\/1\.1 \d+/g), ['HTTP/1.1 403', 'HTTP/1.1 403'])
})
