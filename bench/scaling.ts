import Fastify from 'fastify'
import problemJson, { serverOptions } from 'fastify-problem-json'
import { median } from './report'

const RUNS = 21

const LIST = { type: 'array', items: { type: 'number' } }
const CHAIN = {
  $id: 'chain',
  type: 'object',
  properties: { n: { type: 'number' }, next: { anyOf: [{ type: 'null' }, { $ref: 'chain' }] } }
}

const listOf = (failures: number): string => JSON.stringify(Array(failures).fill('x'))
const chainOf = (depth: number): string => `${'{"next":'.repeat(depth)}{"n":"x"}${'}'.repeat(depth)}`

// Runs in its own process, under --expose-gc. Prints the milliseconds from the error to the document:
// for 5,000 and 50,000 validation failures, then for unions that are nested 50 and 500 deep.
async function main (): Promise<void> {
  const app = Fastify({ ...serverOptions, ajv: { customOptions: { allErrors: true } } })
  let failedAt = 0
  let writtenAt = 0
  await app.register(problemJson)
  app.addSchema(CHAIN)
  app.addHook('onError', async () => { failedAt = performance.now() })
  app.addHook('onSend', async () => { writtenAt = performance.now() })
  app.post('/list', { schema: { body: LIST } }, async () => 'never')
  app.post('/chain', { schema: { body: { $ref: 'chain' } } }, async () => 'never')

  async function time (url: string, payload: string, failures: number): Promise<number> {
    const times: number[] = []
    for (let run = 0; run < RUNS; run++) {
      // Or the garbage of the last request would be collected in this one.
      global.gc!()
      const response = await app.inject({
        method: 'POST',
        url,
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
  const longList = await time('/list', listOf(50_000), 50_000)
  const shortList = await time('/list', listOf(5000), 5000)
  const deepChain = await time('/chain', chainOf(500), 1)
  const shallowChain = await time('/chain', chainOf(50), 1)
  console.log(JSON.stringify([shortList, longList, shallowChain, deepChain]))
}

main()
