import Fastify from 'fastify'

// Runs in its own process. Prints the milliseconds that the plugin adds to an app that has loaded Fastify.
async function main (): Promise<void> {
  const app = Fastify()
  await app.after()
  const startedAt = performance.now()
  await app.register(require('fastify-problem-json'))
  console.log(JSON.stringify([performance.now() - startedAt]))
}

main()
