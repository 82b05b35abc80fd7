import { execFileSync } from 'node:child_process'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { CONNECTIONS, PIPELINING } from './load'
import { printTable, progress, spread } from './report'
import { measureThroughput } from './throughput'

const PARTS = ['off', 'on', 'costs']

function figuresFrom (script: string, ...flags: string[]): number[] {
  return JSON.parse(execFileSync(process.execPath, [...flags, join(__dirname, script)], { encoding: 'utf8' }))
}

function measureCosts (): void {
  progress('start-up')
  const startup = Array.from({ length: 15 }, () => figuresFrom('startup.js')[0]!)
  progress('500,000 errors')
  const heap = figuresFrom('heap.js', '--expose-gc')
  progress('many validation failures')
  const scaling = figuresFrom('scaling.js', '--expose-gc')
  const growth = ([few, many]: number[]): string =>
    `${few!.toFixed(1)} ms and ${many!.toFixed(1)} ms (${(many! / few!).toFixed(1)}×)`

  printTable('Other costs', ['Measure', 'Result'], [
    ['Import and registration, on top of Fastify', spread(startup, 1, ' ms')],
    ['Heap after each 100,000 of 500,000 mixed errors', `${heap.map((size) => size.toFixed(1)).join(', ')} MiB`],
    ['5,000 and 50,000 validation failures: in the plugin', growth(scaling)],
    ['5,000 and 50,000 validation failures: the whole request', growth(scaling.slice(2))]
  ])
}

async function main (): Promise<void> {
  const { values } = parseArgs({
    options: {
      rounds: { type: 'string', default: '10' },
      seconds: { type: 'string', default: '0.5' },
      only: { type: 'string', multiple: true, default: PARTS }
    }
  })
  const plan = { rounds: Number(values.rounds), seconds: Number(values.seconds) }
  if (!(plan.rounds >= 1 && plan.seconds > 0) || !values.only.every((part) => PARTS.includes(part))) {
    throw new Error(`Usage: npm run bench -- [--rounds 10] [--seconds 0.5] [--only ${PARTS.join('|')}]`)
  }

  console.log(
    `Node ${process.version}, Fastify ${require('fastify/package.json').version}, ` +
      `${cpus().length} × ${cpus()[0]?.model}`
  )
  console.log(
    `${plan.rounds} rounds of ${plan.seconds} s, ${CONNECTIONS} connections, ${PIPELINING} requests pipelined on each`
  )
  for (const logging of ['off', 'on'] as const) {
    if (values.only.includes(logging)) await measureThroughput(logging, plan)
  }
  if (values.only.includes('costs')) measureCosts()
}

main().catch((error: unknown) => {
  console.error(error)
  process.exitCode = 1
})
