import { execFileSync } from 'node:child_process'
import { Readable } from 'node:stream'
import { buildSync } from 'esbuild'
import t from 'tap'
import { defineProblem, validationError } from '../../lib'
import { fieldErrors, hasType, readProblem } from '../../lib/client'
import { build, exactly } from '../support/app'
import { OutOfCredit, Suspended } from '../support/types'
import { listen } from '../support/wire'

const response = (body, type = 'Application/Problem+JSON; charset=utf-8') =>
  new Response(body, { status: 400, headers: { 'content-type': type } })

t.test('mistyped members are ignored, and a missing type is about:blank', async (t) => {
  t.strictSame(
    await readProblem(response('{"type":1,"title":[],"status":"400","detail":null,"instance":{},"more":1}')),
    { type: 'about:blank', more: 1 }
  )
  for (const status of [400.5, 99, 600]) {
    t.strictSame(await readProblem(response(JSON.stringify({ status }))), { type: 'about:blank' })
  }
  const whole = { type: 'HTTPS://Example.com', title: 'T', status: 400, detail: 'D', instance: '/i' }
  t.strictSame(await readProblem(response(JSON.stringify(whole))), whole)
  t.strictSame(
    await readProblem(response('\ufeff{"type":"/a"}')),
    { type: '/a' },
    'without a URL a relative type stays'
  )
})

t.test('what is no problem gives undefined', async (t) => {
  for (const body of ['', '{', '[]', 'null', '"text"']) t.equal(await readProblem(response(body)), undefined)
  t.equal(await readProblem(new Response(null)), undefined)
  const other = response('{"type":"/a"}', 'application/json')
  t.equal(await readProblem(other), undefined)
  t.equal(await other.text(), '{"type":"/a"}')
})

t.test('matches agrees with readProblem', async (t) => {
  const Nearby = defineProblem({ type: 'kinds/nearby', title: 'Nearby', status: 400 })
  const Foreign = defineProblem({ type: 'https://other.example/problems/suspended', title: 'Foreign', status: 403 })
  const types = { OutOfCredit, Suspended, Nearby, Foreign }
  const { app } = await build(t)
  app.get('/api/:name', async (request) => { throw new types[request.params.name]({ balance: 1 }) })
  const origin = await listen(app)

  for (const name of Object.keys(types)) {
    const document = await readProblem(await fetch(`${origin}/api/${name}`))
    t.strictSame(Object.keys(types).filter((other) => types[other].matches(document)), [name])
    t.ok(types[name].matches((await app.inject(`/api/${name}`)).json()), 'also as it was sent')
  }
  const suspended = await readProblem(await fetch(`${origin}/api/Suspended`))
  t.equal(suspended.type, `${origin}/problems/suspended`)
  t.ok(Suspended.matches({ ...suspended }))
  t.notOk(
    [undefined, null, 'x', {}, { type: OutOfCredit.type }, { type: OutOfCredit.type, balance: '1' }].some(
      OutOfCredit.matches
    )
  )
})

t.test('each entry point loads only what it needs', async (t) => {
  const requiredBy = (entry) =>
    JSON.parse(
      execFileSync(
        process.execPath,
        [
          '-e',
          `
    const { prototype } = require('node:module'), original = prototype.require, seen = new Set()
    prototype.require = function (id) { seen.add(id); return original.call(this, id) }
    require('${entry}')
    console.log(JSON.stringify([...seen].filter((id) => !id.startsWith('.') && id !== '${entry}')))`
        ],
        { env: {} }
      ).toString()
    )
  t.strictSame(requiredBy('fastify-problem-json/client'), [])
  t.strictSame(requiredBy('fastify-problem-json').filter((id) => /typebox|ajv|negotiator|^fastify($|\/)/.test(id)), [])
  t.strictSame(requiredBy('fastify-problem-json/schema').filter((id) => !id.startsWith('node:')), [])
})

t.test('readProblem takes a response of app.inject, and one shaped like that of axios', async (t) => {
  const { app } = await build(t)
  const injected = await readProblem(await app.get('/', () => new Suspended()).inject('/'))
  t.has(injected, { type: '/problems/suspended', status: 403 })
  t.equal(hasType(injected, Suspended.type), true)
  t.equal(hasType(injected, '/problems/other'), false)

  const headers = { 'content-type': 'application/problem+json' }
  const text = '{"type":"/a","title":1,"__proto__":{"b":1}}'
  const parsed = Object.freeze(JSON.parse(text))
  for (const data of [parsed, text, Buffer.from(text), new Blob([text])]) {
    const problem = await readProblem({ headers, data, request: { responseURL: 'https://shop.example/orders' } })
    t.equal(JSON.stringify(problem), '{"type":"https://shop.example/a","__proto__":{"b":1}}')
  }
  for (const request of [{ res: { responseUrl: 'https://shop.example' } }, { url: 'https://shop.example' }]) {
    t.equal((await readProblem({ headers, data: text, request })).type, 'https://shop.example/a')
  }
  for (const other of [undefined, { headers, data: Readable.from([]) }, { headers: {}, data: parsed }]) {
    t.equal(await readProblem(other), undefined)
  }
})

t.test('fieldErrors groups the messages by field', async (t) => {
  const paths = [['items', 0, 'name'], ['é /~%'], ['__proto__'], ['constructor'], [], ['items', 0, 'name']]
  const { app } = await build(t)
  app.get('/', () => validationError(paths.map((path, index) => ({ path, message: `m${index}` }))))
  t.equal(
    JSON.stringify(fieldErrors(await readProblem(await app.inject('/')))),
    '{"items.0.name":["m0","m5"],"é /~%":["m1"],"__proto__":["m2"],"constructor":["m3"],"":["m4"]}'
  )
  const foreign = [null, { pointer: 1 }, { pointer: '/a%20', detail: 'plain' }, { pointer: '#/%', detail: 'broken' }]
  t.strictSame(fieldErrors({ errors: foreign }), { 'a%20': ['plain'], '%': ['broken'] })
  for (const none of [undefined, {}, { errors: 'text' }]) t.strictSame(fieldErrors(none), {})
})

t.test('a bundler takes only the part of the client that is used', async (t) => {
  const stdin = { contents: "export { fieldErrors } from 'fastify-problem-json/client'", resolveDir: process.cwd() }
  const [{ text }] = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false }).outputFiles
  t.match(text, 'pointer')
  t.ok(text.length < 1000, `${text.length} bytes`)
})

t.test('a browser bundle of the client is under 6 kB', async (t) => {
  const stdin = { contents: "export * from 'fastify-problem-json/client'", resolveDir: process.cwd() }
  const options = { bundle: true, minify: true, platform: 'browser', format: 'esm', write: false } as const
  const { outputFiles } = buildSync({ stdin, ...options })
  t.match(outputFiles[0].text, 'fieldErrors')
  t.ok(outputFiles[0].contents.length < 6000, `${outputFiles[0].contents.length} bytes`)
})

t.test("superagent's response has a text that is no method", async (t) => {
  const headers = { 'content-type': 'application/problem+json' }
  const request = { url: 'https://shop.example/orders' }
  const problem = await readProblem({ headers, request, text: '{"type":"/gone"}', body: { type: '/gone' } })
  t.strictSame(problem, { type: 'https://shop.example/gone' })
  t.equal(await readProblem({ headers, request, text: '', body: {} }), undefined)
})

t.test('a body that was already read gives an error that names the remedy', async (t) => {
  const used = response('{"status":400}')
  const data = await used.json()
  const message = /Pass { headers: response.headers, data }/
  await t.rejects(readProblem(used), exactly({ name: 'TypeError', message }))
  t.strictSame(await readProblem({ headers: used.headers, data }), { type: 'about:blank', status: 400 })
})
