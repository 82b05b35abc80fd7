import Fastify from 'fastify'
import problemJson, { serverOptions } from 'fastify-problem-json'
import { median } from './report'

// Runs in its own process, under --expose-gc. Prints the milliseconds for 5,000 and for 50,000 validation failures:
// first from the error to the document, then for the whole request, which includes Ajv.
async function main (): Promise<void> {
  const app = Fastify({ ...serverOptions, ajv: { customOptions: { allErrors: true } } })
  let [failedAt, writtenAt] = [0, 0]
  await app.register(problemJson)
  app.post('/', {
    schema: { body: { type: 'array', items: { type: 'number' } } },
    onError: async () => { failedAt = performance.now() },
    onSend: async () => { writtenAt = performance.now() }
  }, async () => 'never')

  async function time (failures: number): Promise<[plugin: number, whole: number]> {
    const payload = JSON.stringify(Array(failures).fill('x'))
    // Or the garbage of the last request would be collected in this one.
    global.gc!()
    const startedAt = performance.now()
    const response = await app.inject({
      method: 'POST',
      url: '/',
      headers: { 'content-type': 'application/json' },
      payload
    })
    const { errors, omittedErrors } = response.json()
    if (errors.length + omittedErrors !== failures) throw new Error(`Expected ${failures} failures in ${response.body}`)
    return [writtenAt - failedAt, writtenAt - startedAt]
  }

  const runs: number[][] = []
  for (let run = 0; run < 40; run++) runs.push([...await time(5000), ...await time(50_000)])
  console.log(JSON.stringify([0, 2, 1, 3].map((column) => median(runs.map((run) => run[column]!)))))
}

main()
