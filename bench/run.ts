import { execFileSync } from 'node:child_process'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import type { Contender } from './contenders'
import { median, printTable, progress, spread } from './report'
import { type Scenario, SCENARIOS } from './scenarios'
import { measureThroughput, type Rates } from './throughput'

const PARTS = ['memory', 'logging', 'loopback', 'costs']
const RIVALS: Contender[] = ['errors-enhanced', 'error-iq']
const OTHERS: Contender[] = [...RIVALS, 'floor']
const STARTUP_RUNS = 11

interface Duration {
  rounds: number
  seconds: number
}

function ratiosToSensible (rates: Rates, contender: Contender, scenario: Scenario): number[] {
  const baseline = rates('sensible', scenario)
  return rates(contender, scenario).map((rate, round) => rate / baseline[round]!)
}

async function measureInMemory (duration: Duration): Promise<void> {
  const contenders: Contender[] = ['problem-json', 'sensible', 'floor']
  const rates = await measureThroughput({
    contenders,
    guests: RIVALS,
    transport: 'memory',
    logging: 'off',
    ...duration
  })
  const rows = SCENARIOS.map((scenario) => {
    const times = contenders.slice(0, 2).map((contender) => (1e6 / median(rates(contender, scenario))).toFixed(1))
    const others = OTHERS.map((contender) => ratiosToSensible(rates, contender, scenario))
    return [
      scenario.name,
      times.join(' / '),
      spread(ratiosToSensible(rates, 'problem-json', scenario), 2, '×'),
      ...others.map((ratios) => ratios.length === 0 ? 'n/a' : `${median(ratios).toFixed(2)}×`)
    ]
  })
  printTable('In memory, logging off', ['Scenario', 'µs: problem-json / sensible', 'problem-json', ...OTHERS], rows)
}

async function measureOtherWays (only: string[], duration: Duration): Promise<void> {
  const contenders: Contender[] = ['problem-json', 'sensible']
  const head = ['Scenario']
  const rows = SCENARIOS.map(({ name }) => [name])
  function addColumn (title: string, cellOf: (scenario: Scenario) => string): void {
    head.push(title)
    SCENARIOS.forEach((scenario, index) => rows[index]!.push(cellOf(scenario)))
  }
  const ratioIn = (rates: Rates) => (scenario: Scenario): string =>
    spread(ratiosToSensible(rates, 'problem-json', scenario), 2, '×')

  if (only.includes('logging')) {
    const rates = await measureThroughput({ contenders, transport: 'memory', logging: 'on', ...duration })
    addColumn('In memory, logging on', ratioIn(rates))
  }
  if (only.includes('loopback')) {
    const rates = await measureThroughput({ contenders, transport: 'loopback', logging: 'off', ...duration })
    addColumn('On loopback, logging off', ratioIn(rates))
    addColumn('Requests a second', (scenario) =>
      Math.round(median(rates('problem-json', scenario))).toLocaleString('en')
    )
  }
  if (head.length > 1) printTable('With logging, and on loopback', head, rows)
}

function figuresFrom (script: string, flags: string[], ...args: string[]): number[] {
  return JSON.parse(execFileSync(process.execPath, [...flags, join(__dirname, script), ...args], { encoding: 'utf8' }))
}

function measureCosts (): void {
  progress('start-up, heap and scaling')
  const ours: number[] = []
  const sensible: number[] = []
  const schema: number[] = []
  for (let run = 0; run < STARTUP_RUNS; run++) {
    ours.push(...figuresFrom('startup.js', [], 'fastify-problem-json'))
    sensible.push(...figuresFrom('startup.js', [], '@fastify/sensible'))
    schema.push(...figuresFrom('startup.js', [], 'fastify-problem-json/schema'))
  }
  const heap = figuresFrom('heap.js', ['--expose-gc'])
  const scaling = figuresFrom('scaling.js', ['--expose-gc'])
  const growth = ([few, many]: number[]): string =>
    `${few!.toFixed(1)} and ${many!.toFixed(1)} ms (${(many! / few!).toFixed(1)}×)`

  printTable(
    'Other costs',
    ['Measure', 'Result'],
    [
      [
        'Import and registration: problem-json / sensible',
        `${median(ours).toFixed(1)} / ${median(sensible).toFixed(1)} ms`
      ],
      ['Import of `/schema`', `${median(schema).toFixed(1)} ms`],
      ['Heap after each 25,000 of 100,000 mixed errors', `${heap.map((size) => size.toFixed(1)).join(', ')} MiB`],
      ['5,000 and 50,000 validation failures', growth(scaling)]
    ]
  )
  execFileSync(process.execPath, [join(__dirname, 'large-bodies.js')], { stdio: 'inherit' })
}

async function main (): Promise<void> {
  const { values } = parseArgs({
    options: {
      rounds: { type: 'string', default: '5' },
      seconds: { type: 'string', default: '0.3' },
      only: { type: 'string', multiple: true, default: PARTS }
    }
  })
  const duration = { rounds: Number(values.rounds), seconds: Number(values.seconds) }
  if (!(duration.rounds >= 1 && duration.seconds > 0) || !values.only.every((part) => PARTS.includes(part))) {
    throw new Error(`Usage: npm run bench -- [--rounds 5] [--seconds 0.3] [--only ${PARTS.join('|')}]`)
  }

  const { version } = require('fastify/package.json')
  console.log(`Node ${process.version}, Fastify ${version}, ${cpus().length} × ${cpus()[0]?.model}`)
  console.log(`${duration.rounds} rounds of ${duration.seconds} s. A ratio is the speed against sensible.`)
  if (values.only.includes('memory')) await measureInMemory(duration)
  await measureOtherWays(values.only, duration)
  if (values.only.includes('costs')) measureCosts()
}

main().catch((error: unknown) => {
  console.error(error)
  process.exitCode = 1
})
