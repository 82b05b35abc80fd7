import Fastify from 'fastify'

// Runs in its own process. Prints the milliseconds that a package adds to an app that has loaded Fastify.
async function main (packageName: string): Promise<void> {
  const app = Fastify()
  await app.after()
  const startedAt = performance.now()
  const loaded = require(packageName)
  if (typeof loaded === 'function') await app.register(loaded)
  console.log(JSON.stringify([performance.now() - startedAt]))
}

main(process.argv[2]!)
