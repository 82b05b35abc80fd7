import { buildApp } from './app'

async function main (): Promise<void> {
  const app = await buildApp({ logger: true })
  const origin = await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) })
  const post = (body: string): string => `curl -i ${origin}/orders -H 'content-type: application/json' -d '${body}'`

  console.log(`
Try these:

  # a thrown 404
  curl -i ${origin}/orders/42
  # an unknown route
  curl -i ${origin}/nowhere
  # an invalid body
  ${post('{"product":"teapot","quantity":0}')}
  # malformed JSON
  ${post('{"product":')}
  # a defined type
  ${post('{"product":"teapot","quantity":9}')}
  # a crash: its message appears below, under the requestId of the response
  curl -i ${origin}/report

In a browser: ${origin}/ for an order form, ${origin}/docs and ${origin}/problems
`)
}

main().catch((error: unknown) => {
  console.error(error)
  process.exitCode = 1
})
