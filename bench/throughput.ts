import { type ChildProcess, fork } from 'node:child_process'
import type { Socket } from 'node:net'
import { join } from 'node:path'
import { type Contender, CONTENDERS, type Model } from './contenders'
import { load, openConnections } from './load'
import { median, printTable, progress, spread } from './report'
import { type Scenario, SCENARIOS } from './scenarios'

const RIVALS: Contender[] = ['sensible', 'errors-enhanced', 'error-iq', 'floor']
const EVERYONE: Contender[] = ['problem-json', ...RIVALS]

// Each turn is short, so that a slow spell of the machine falls on all contenders alike.
const TURN_SECONDS = 0.01

interface Server { contender: Contender, child: ChildProcess, port: number, sockets: Socket[] }
interface Sample {
  contender: Contender
  scenario: Scenario
  responses: number
  seconds: number
  cpuMicroseconds: number
}

export interface Plan { rounds: number, seconds: number }

export async function measureThroughput (logging: 'off' | 'on', { rounds, seconds }: Plan): Promise<void> {
  const samples: Sample[] = []
  const model = await recordModel()
  for (let round = 1; round <= rounds; round++) {
    // New processes each round, since how V8 optimises a process is part of the noise.
    const servers: Server[] = []
    try {
      // No contender always goes first.
      const first = round % EVERYONE.length
      for (const contender of [...EVERYONE.slice(first), ...EVERYONE.slice(0, first)]) {
        servers.push(await start(contender, logging, model))
      }
      progress(`logging ${logging}, round ${round} of ${rounds}: warm-up`)
      for (const server of servers) {
        for (const scenario of SCENARIOS) {
          if (takesPart(server.contender, scenario)) await load(server.sockets, scenario, seconds)
        }
      }
      for (const scenario of SCENARIOS) {
        progress(`logging ${logging}, round ${round} of ${rounds}: ${scenario.name}`)
        samples.push(
          ...(await measureScenario(
            servers.filter(({ contender }) => takesPart(contender, scenario)),
            scenario,
            seconds
          ))
        )
      }
    } finally {
      servers.forEach(stop)
    }
  }
  print(logging, samples)
}

// error-iq answers a validation failure with 500.
function takesPart (contender: Contender, { status }: Scenario): boolean {
  return contender !== 'error-iq' || status !== 400
}

async function start (contender: Contender, logging: string, model: Model): Promise<Server> {
  const child = fork(join(__dirname, 'server.js'), [contender, logging, JSON.stringify(model)])
  const port = await nextMessage(child)
  return { contender, child, port, sockets: await openConnections(port) }
}

function stop ({ child, sockets }: Server): void {
  for (const socket of sockets) socket.destroy()
  child.kill()
}

// Not from a measured server, which would then have seen other requests than its rivals.
async function recordModel (): Promise<Model> {
  const app = await CONTENDERS['problem-json']({}, {})
  const model: Model = {}
  for (const { path, body } of SCENARIOS) {
    const response = await app.inject(
      body === undefined ? path : { method: 'POST', path, headers: { 'content-type': 'application/json' }, body }
    )
    const headers = Object.entries(response.headers).filter(
      ([name]) => !['date', 'connection', 'content-length'].includes(name)
    )
    model[path] = { status: response.statusCode, headers: Object.fromEntries(headers), text: response.body }
  }
  await app.close()
  return model
}

function nextMessage (child: ChildProcess): Promise<number> {
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new Error('A server has ended'))
    child.once('exit', fail).once('message', (message) => {
      child.off('exit', fail)
      resolve(Number(message))
    })
  })
}

function cpuTimeOf ({ child }: Server): Promise<number> {
  child.send('cpu')
  return nextMessage(child)
}

async function measureScenario (servers: Server[], scenario: Scenario, seconds: number): Promise<Sample[]> {
  const samples = new Map(
    servers.map((server) => [
      server,
      { contender: server.contender, scenario, responses: 0, seconds: 0, cpuMicroseconds: 0 }
    ])
  )
  for (const { sockets } of servers) await load(sockets, scenario, seconds / 4)

  for (const [server, sample] of samples) sample.cpuMicroseconds -= await cpuTimeOf(server)
  for (let turn = 0; turn < seconds / TURN_SECONDS; turn++) {
    for (const server of turn % 2 === 0 ? servers : servers.toReversed()) {
      const sample = samples.get(server)!
      const startedAt = performance.now()
      sample.responses += await load(server.sockets, scenario, TURN_SECONDS)
      sample.seconds += (performance.now() - startedAt) / 1000
    }
  }
  for (const [server, sample] of samples) sample.cpuMicroseconds += await cpuTimeOf(server)
  return [...samples.values()]
}

function print (logging: string, samples: Sample[]): void {
  const byRound = (contender: Contender, scenario: Scenario, figure: (sample: Sample) => number): number[] =>
    samples.filter((sample) => sample.contender === contender && sample.scenario === scenario).map(figure)
  const rate = ({ responses, seconds }: Sample): number => responses / seconds
  const cpu = ({ responses, cpuMicroseconds }: Sample): number => cpuMicroseconds / responses

  printTable(
    `Requests a second, logging ${logging}`,
    ['Scenario', 'problem-json', ...RIVALS.map((rival) => `against ${rival}`)],
    SCENARIOS.map((scenario) => {
      const ours = byRound('problem-json', scenario, rate)
      const ratios = RIVALS.map((rival) =>
        byRound(rival, scenario, rate).map((theirs, round) => ours[round]! / theirs)
      )
      return [
        scenario.name,
        Math.round(median(ours)).toLocaleString('en'),
        ...ratios.map((all) => (all.length === 0 ? 'n/a' : spread(all, 2, '×')))
      ]
    })
  )
  printTable(
    `Server CPU time per request in µs, logging ${logging}`,
    ['Scenario', ...EVERYONE],
    SCENARIOS.map((scenario) => [
      scenario.name,
      ...EVERYONE.map((contender) =>
        takesPart(contender, scenario) ? median(byRound(contender, scenario, cpu)).toFixed(1) : 'n/a'
      )
    ])
  )
}
