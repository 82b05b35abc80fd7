import { devNull } from 'node:os'
import { connectInMemory } from './connections'
import { type Contender, CONTENDERS } from './contenders'
import { load } from './load'
import type { Scenario } from './scenarios'

// A server's connections are idle while the others take their turns, which can outlast Fastify's 72 s.
const KEEP_ALIVE_MS = 3_600_000

// Runs in its own process. Sends its port, then answers each message with a sample of load in memory.
async function main (contender: Contender, logging: string, model: string): Promise<void> {
  // Without any logger, the plugin would write each crash to stderr.
  const logger = logging === 'on' ? { level: 'info', file: devNull } : { level: 'silent' }
  const app = await CONTENDERS[contender]({ logger, keepAliveTimeout: KEEP_ALIVE_MS }, JSON.parse(model))
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })

  let connections: ReturnType<typeof connectInMemory> | undefined
  process.on('message', async ({ scenario, seconds }: { scenario: Scenario, seconds: number }) => {
    connections ??= connectInMemory(app.server)
    process.send!(await load(connections, scenario, seconds))
  })
  process.on('disconnect', () => process.exit())
  process.send!(Number(new URL(origin).port))
}

main(process.argv[2] as Contender, process.argv[3]!, process.argv[4]!)
