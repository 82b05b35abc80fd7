import { devNull } from 'node:os'
import { type Contender, CONTENDERS } from './contenders'

// Runs in its own process. Sends its port, then answers each message with the CPU time that it has used, in microseconds.
async function main (contender: Contender, logging: string, model: string): Promise<void> {
  const app = await CONTENDERS[contender]({ logger: logging === 'on' && { level: 'info', file: devNull } }, JSON.parse(model))
  const origin = await app.listen({ host: '127.0.0.1', port: 0 })
  process.on('message', () => {
    const { user, system } = process.cpuUsage()
    process.send!(user + system)
  })
  process.on('disconnect', () => process.exit())
  process.send!(Number(new URL(origin).port))
}

main(process.argv[2] as Contender, process.argv[3]!, process.argv[4]!)
