import { Agent, request } from 'node:http'
import Fastify from 'fastify'
import problemJson, { httpErrors, serverOptions } from 'fastify-problem-json'
import { ORDER_SCHEMA } from './scenarios'

const STEPS = 4
const ERRORS_PER_STEP = 25_000
const KINDS = [['/thrown', 404], ['/crash', 500], ['/nowhere', 404], ['/orders', 400], ['/%zz', 400]] as const
const TYPES = ['application/json', 'text/html', 'application/xml', 'text/plain']

// Runs in its own process, under --expose-gc. Prints the heap in MiB after each step. No two requests are alike.
async function main (): Promise<void> {
  const app = Fastify({ ...serverOptions, logger: { level: 'silent' } })
  await app.register(problemJson, {
    formats: ['json', 'xml', 'html', 'text'],
    messages: { de: { 404: { title: 'Nicht gefunden' } } }
  })
  app.get('/thrown/:id', async ({ url }) => { throw httpErrors.notFound(url) })
  app.get('/crash/:id', async ({ url }) => { throw new Error(url) })
  app.get('/orders/:id', { schema: { querystring: ORDER_SCHEMA } }, async () => 'never')
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  const agent = new Agent({ keepAlive: true })

  const fail = (index: number): Promise<void> => new Promise((resolve, reject) => {
    const [path, status] = KINDS[index % KINDS.length]!
    const headers = { accept: `${TYPES[index % TYPES.length]}, x/${index};q=0.5`, 'accept-language': `de-${index}` }
    request(origin, { path: `${path}/${index}`, headers, agent }, (response) => {
      if (response.statusCode !== status) reject(new Error(`${path}: expected ${status}, got ${response.statusCode}`))
      response.on('end', resolve).resume()
    }).on('error', reject).end()
  })

  const sizes: number[] = []
  let sent = 0
  for (let step = 1; step <= STEPS; step++) {
    await Promise.all(Array.from({ length: 10 }, async () => {
      while (sent < step * ERRORS_PER_STEP) await fail(sent++)
    }))
    global.gc!()
    sizes.push(process.memoryUsage().heapUsed / 2 ** 20)
  }
  console.log(JSON.stringify(sizes))
  await app.close()
}

main()
