import Fastify from 'fastify'
import problemJson, { serverOptions } from 'fastify-problem-json'
import { median } from './report'

// Runs in its own process. Prints the milliseconds for a request with 5,000 validation failures, and with 50,000.
async function main (): Promise<void> {
  const app = Fastify({ ...serverOptions, ajv: { customOptions: { allErrors: true } } })
  await app.register(problemJson)
  app.post('/', { schema: { body: { type: 'array', items: { type: 'number' } } } }, async () => 'never')

  async function time (failures: number): Promise<number> {
    const payload = JSON.stringify(Array(failures).fill('x'))
    const startedAt = performance.now()
    const response = await app.inject({ method: 'POST', url: '/', headers: { 'content-type': 'application/json' }, payload })
    const elapsed = performance.now() - startedAt
    const { errors, omittedErrors } = response.json()
    if (errors.length + omittedErrors !== failures) throw new Error(`Expected ${failures} failures in ${response.body}`)
    return elapsed
  }

  const [few, many]: [number[], number[]] = [[], []]
  for (let run = 0; run < 40; run++) {
    few.push(await time(5000))
    many.push(await time(50_000))
  }
  console.log(JSON.stringify([median(few), median(many)]))
}

main()
