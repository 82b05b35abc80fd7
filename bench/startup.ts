import Fastify from 'fastify'

// Runs in its own process. Prints the milliseconds that a plugin adds to an app that has loaded Fastify.
async function main (packageName: string): Promise<void> {
  const app = Fastify()
  await app.after()
  const startedAt = performance.now()
  await app.register(require(packageName))
  console.log(JSON.stringify([performance.now() - startedAt]))
}

main(process.argv[2]!)
