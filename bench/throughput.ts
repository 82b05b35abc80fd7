import { type ChildProcess, fork, spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { connectOnLoopback } from './connections'
import { type Contender, CONTENDERS, type Model } from './contenders'
import { load, type Sample } from './load'
import { median, progress } from './report'
import { type Scenario, SCENARIOS } from './scenarios'

// Each turn is short, so that a slow spell of the machine falls on all contenders alike.
const TURN_SECONDS = 0.01

// By count and not by time, since V8 optimises a function after so many calls. It grows with --seconds.
const WARM_UP_REQUESTS_PER_SECOND = 60_000

const GUEST_ROUNDS = 3

// A full collection before warm-up leaves `process.nextTick` several times slower for the life of the process.
// Whether one happens depends on how much a contender loads, so these put it off for all of them.
const V8_FLAGS = ['--initial-old-space-size=256', '--no-memory-reducer']

export interface Plan {
  contenders: Contender[]
  /** These take part in the first few rounds alone, since they are slow to warm up. */
  guests?: Contender[]
  transport: 'memory' | 'loopback'
  logging: 'off' | 'on'
  rounds: number
  seconds: number
}

/** Requests a second in each round. Empty for a contender that sits the scenario out. */
export type Rates = (contender: Contender, scenario: Scenario) => number[]

interface Server {
  contender: Contender
  load: (scenario: Scenario, seconds: number) => Promise<Sample>
}

export async function measureThroughput (plan: Plan): Promise<Rates> {
  const results: Array<{ contender: Contender, scenario: Scenario, rate: number }> = []
  const model = await recordModel()
  for (let round = 1; round <= plan.rounds; round++) {
    progress(`${plan.transport}, logging ${plan.logging}: round ${round} of ${plan.rounds}`)
    // New processes each round, since how V8 optimises a process is part of the noise.
    const children: ChildProcess[] = []
    try {
      const servers: Server[] = []
      const guests = round <= GUEST_ROUNDS ? plan.guests ?? [] : []
      for (const contender of rotate([...plan.contenders, ...guests], round)) {
        const args = [contender, plan.logging, JSON.stringify(model)]
        children.push(fork(join(__dirname, 'server.js'), args, { execArgv: V8_FLAGS }))
        servers.push(await connect(contender, children.at(-1)!, plan))
      }
      await Promise.all(servers.map((server) => warmUp(server, plan.seconds * WARM_UP_REQUESTS_PER_SECOND)))
      children.forEach(pinToFirstCore)
      for (const scenario of SCENARIOS) {
        for (const [contender, rate] of await takeTurns(servers, scenario, plan.seconds)) {
          results.push({ contender, scenario, rate })
        }
      }
    } finally {
      for (const child of children) child.kill()
    }
  }
  return (contender, scenario) => results
    .filter((result) => result.contender === contender && result.scenario === scenario)
    .map(({ rate }) => rate)
}

async function connect (contender: Contender, child: ChildProcess, { transport }: Plan): Promise<Server> {
  const port = await nextMessage<number>(child)
  if (transport === 'loopback') {
    const connections = await connectOnLoopback(port)
    return { contender, load: (scenario, seconds) => load(connections, scenario, seconds) }
  }
  return {
    contender,
    load (scenario, seconds) {
      child.send({ scenario, seconds })
      return nextMessage<Sample>(child)
    }
  }
}

/** The cores of a virtual machine can differ in speed, and a process tends to stay on one. Needs Linux. */
function pinToFirstCore ({ pid }: ChildProcess): void {
  spawnSync('taskset', ['--pid', '--cpu-list', '0', String(pid)])
}

// error-iq answers a validation failure, and an error class that is not its own, with 500.
function takesPart ({ contender }: Server, { status, path }: Scenario): boolean {
  return contender !== 'error-iq' || (status !== 400 && !/^\/(own|exposed)\//.test(path))
}

/** A server sees every scenario before any is measured, as in a real app. */
async function warmUp (server: Server, requests: number): Promise<void> {
  for (const scenario of SCENARIOS.filter((scenario) => takesPart(server, scenario))) {
    for (let sent = 0; sent < requests;) sent += (await server.load(scenario, TURN_SECONDS)).responses
  }
}

async function takeTurns (servers: Server[], scenario: Scenario, seconds: number): Promise<Map<Contender, number>> {
  const takingPart = servers.filter((server) => takesPart(server, scenario))
  const turns = takingPart.map((server) => ({ server, rates: [] as number[] }))
  for (let turn = 0; turn < seconds / TURN_SECONDS; turn++) {
    for (const { server, rates } of rotate(turns, turn)) {
      const sample = await server.load(scenario, TURN_SECONDS)
      rates.push(sample.responses / sample.seconds)
    }
  }
  // The median, so that a turn in which the machine stalls does not count against one contender.
  return new Map(turns.map(({ server, rates }) => [server.contender, median(rates)]))
}

/** So that no contender always goes first. */
function rotate<Item> (items: Item[], steps: number): Item[] {
  const first = steps % items.length
  return [...items.slice(first), ...items.slice(0, first)]
}

// Not from a measured server, which would then have seen other requests than its rivals.
async function recordModel (): Promise<Model> {
  const app = await CONTENDERS['problem-json']({ logger: { level: 'silent' } }, {})
  const model: Model = {}
  for (const { path, body } of SCENARIOS) {
    const post = { method: 'POST', path, headers: { 'content-type': 'application/json' }, body } as const
    const response = await app.inject(body === undefined ? path : post)
    const { date, connection, 'content-length': length, ...headers } = response.headers
    model[path] = { status: response.statusCode, headers, text: response.body }
  }
  await app.close()
  return model
}

function nextMessage<Message> (child: ChildProcess): Promise<Message> {
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new Error('A server has ended'))
    child.once('exit', fail).once('message', (message) => {
      child.off('exit', fail)
      resolve(message as Message)
    })
  })
}
