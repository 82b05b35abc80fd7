import { Type, TypeBoxValidatorCompiler } from '@fastify/type-provider-typebox'
import Fastify from 'fastify'
import problemJson from 'fastify-problem-json'
import { median } from './report'

const RUNS = 11
const BRANCHES = 20

const branches = Array.from({ length: BRANCHES }, (_, kind) => Type.Object({ k: Type.Literal(kind), n: Type.Number() }))
const SCHEMA = Type.Union([Type.Array(Type.Union(branches)), Type.Null()])

// The plugin checks the shorter list again, item by item. The longer one, of 1 MB, is past its budget.
const LENGTHS = [660, 60_000]

async function time (length: number, withPlugin: boolean): Promise<number> {
  const app = Fastify()
  if (withPlugin) await app.register(problemJson)
  app.setValidatorCompiler(TypeBoxValidatorCompiler).post('/', { schema: { body: SCHEMA } }, async () => 'never')
  const headers = { 'content-type': 'application/json' }
  const payload = JSON.stringify(Array(length).fill({ k: BRANCHES - 1, n: 'x' }))

  const times: number[] = []
  for (let run = 0; run < RUNS; run++) {
    const start = performance.now()
    const response = await app.inject({ method: 'POST', url: '/', headers, payload })
    times.push(performance.now() - start)
    if (response.statusCode !== 400) throw new Error(`Expected a 400: ${response.body}`)
  }
  return median(times)
}

// Runs in its own process. Prints the milliseconds of a whole request for each length, with the plugin and without.
async function main (): Promise<void> {
  const times: number[] = []
  for (const length of LENGTHS) times.push(await time(length, true), await time(length, false))
  console.log(JSON.stringify(times))
}

main()
