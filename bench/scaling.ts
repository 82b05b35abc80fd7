import Fastify from 'fastify'
import problemJson, { serverOptions } from 'fastify-problem-json'
import { median } from './report'

const RUNS = 21

const LIST = { type: 'array', items: { type: 'number' } }

const listOf = (failures: number): string => JSON.stringify(Array(failures).fill('x'))

// Runs in its own process, under --expose-gc. Prints the milliseconds from the error to the document:
// for 5,000 and 50,000 validation failures.
async function main (): Promise<void> {
  const app = Fastify({ ...serverOptions, ajv: { customOptions: { allErrors: true } } })
  let failedAt = 0
  let writtenAt = 0
  await app.register(problemJson)
  app.addHook('onError', async () => { failedAt = performance.now() })
  app.addHook('onSend', async () => { writtenAt = performance.now() })
  app.post('/list', { schema: { body: LIST } }, async () => 'never')

  async function time (failures: number): Promise<number> {
    const payload = listOf(failures)
    const times: number[] = []
    for (let run = 0; run < RUNS; run++) {
      // Or the garbage of the last request would be collected in this one.
      global.gc!()
      const response = await app.inject({
        method: 'POST',
        url: '/list',
        headers: { 'content-type': 'application/json' },
        payload
      })
      const { errors, omittedErrors = 0 } = response.json()
      if (errors.length + omittedErrors !== failures) throw new Error(`Expected ${failures} failures: ${response.body}`)
      times.push(writtenAt - failedAt)
    }
    return median(times)
  }

  // The larger case goes first, so that the smaller one is not measured cold.
  const longList = await time(50_000)
  const shortList = await time(5000)
  console.log(JSON.stringify([shortList, longList]))
}

main()
