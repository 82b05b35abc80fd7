import { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import multipart from '@fastify/multipart'
import t from 'tap'
import { connect, exchange, listen, until } from '../support/wire'
import { build } from './support/app'
import { appFrom } from './support/docs'

const MIB = 1024 * 1024

function uploadOf (path, size, moreHeaders = '') {
  const head = `content-disposition: form-data; name="file"; filename="a"${moreHeaders}`
  const body = `--x\r\n${head}\r\n\r\n${'y'.repeat(size)}\r\n--x--\r\n`
  return `POST ${path} HTTP/1.1\r\nhost: x\r\ncontent-type: multipart/form-data; boundary=x\r\n` +
    `content-length: ${body.length}\r\n\r\n${body}`
}

const NEXT_REQUEST = 'GET / HTTP/1.1\r\nhost: x\r\nconnection: close\r\n\r\n'

t.test('a file reaches a store that stands still while handlerTimeout fires', async (t) => {
  const { app } = await build(t, {}, { handlerTimeout: 100 })
  await app.register(multipart, { limits: { fileSize: 8 * MIB } })
  let stored = 0
  let isDone = false
  const store = new Writable({
    write (chunk, _encoding, done) {
      if (stored === 0) setTimeout(done, 400)
      else done()
      stored += chunk.length
    }
  })
  app.post('/', async (request) => {
    await pipeline((await request.file()).file, store)
    isDone = true
  })
  const { statusCode } = await exchange(await listen(app), uploadOf('/', 4 * MIB) + NEXT_REQUEST)
  await until(() => isDone)
  t.strictSame({ statusCode, stored }, { statusCode: 503, stored: 4 * MIB })
})

t.test('of a refused upload, little more than 1 MiB is read', async (t) => {
  const { app } = await build(t)
  await app.register(multipart)
  let socket
  app.post('/', async (request, reply) => {
    socket = request.socket
    await request.file()
    return reply.unsupportedMediaType()
  })
  const client = connect(await listen(app)).resume()
  client.write(uploadOf('/', 30 * MIB))
  await until(() => socket?.bytesRead > MIB)
  await sleep(500)
  client.destroy()
  t.ok(socket.bytesRead < 1.5 * MIB, `${socket.bytesRead} bytes`)
})

t.test("the manual's line keeps the connection of a large refused upload", async (t) => {
  const { app } = await appFrom(t, 'docs/recipes.md', 'Refused uploads')
  const { text } = await exchange(await listen(app), uploadOf('/avatar', 5 * MIB) + NEXT_REQUEST)
  t.strictSame(text.match(/HTTP\/1\.1 \d+/g), ['HTTP/1.1 415', 'HTTP/1.1 404'])

  const payload = new FormData()
  payload.set('name', 'Ann')
  t.equal((await app.inject({ method: 'POST', url: '/avatar', payload })).statusCode, 400, 'a form without a file')
})

t.test("the manual's route answers a file over the size limit with 413, and does not store it", async (t) => {
  const stored = []
  const store = async (file) => stored.push(Buffer.concat(await file.toArray()).length)
  const origin = await listen((await appFrom(t, 'docs/recipes.md', 'Refused uploads', { store })).app)
  for (const [size, status] of [[MIB, 200], [MIB + 1, 413], [5 * MIB, 413]]) {
    const { text } = await exchange(origin, uploadOf('/avatar', size, '\r\ncontent-type: image/png') + NEXT_REQUEST)
    t.strictSame(text.match(/HTTP\/1\.1 \d+/g), [`HTTP/1.1 ${status}`, 'HTTP/1.1 404'])
  }
  t.strictSame(stored, [MIB])
})
