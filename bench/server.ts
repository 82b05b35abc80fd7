import { devNull } from 'node:os'
import { type Contender, CONTENDERS } from './contenders'

// A server's connections are idle while all the others warm up, which with a long --seconds outlasts Fastify's 72 s.
const KEEP_ALIVE_MS = 3_600_000

// Runs in its own process. Sends its port, then answers each message with its CPU time in microseconds.
async function main (contender: Contender, logging: string, model: string): Promise<void> {
  const logger = logging === 'on' && { level: 'info', file: devNull }
  const app = await CONTENDERS[contender]({ logger, keepAliveTimeout: KEEP_ALIVE_MS }, JSON.parse(model))
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  process.on('message', () => {
    const { user, system } = process.cpuUsage()
    process.send!(user + system)
  })
  process.on('disconnect', () => process.exit())
  process.send!(Number(new URL(origin).port))
}

main(process.argv[2] as Contender, process.argv[3]!, process.argv[4]!)
