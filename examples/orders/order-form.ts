import { readFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { build } from 'esbuild'
import type { FastifyInstance } from 'fastify'

// Found from the repository's root, since this file runs from dist/.
const PAGE = join(dirname(require.resolve('fastify-problem-json/package.json')), 'examples/orders/page')

/** Serves the form. Its script is bundled at start-up, as a front end's own build would do it. */
export async function orderForm (app: FastifyInstance): Promise<void> {
  const html = await readFile(join(PAGE, 'index.html'))
  const { outputFiles } = await build({ entryPoints: [join(PAGE, 'form.ts')], bundle: true, write: false })

  const hidden = { schema: { hide: true } }
  app.get('/', hidden, async (_request, reply) => reply.type('text/html; charset=utf-8').send(html))
  app.get('/form.js', hidden, async (_request, reply) => reply.type('text/javascript').send(outputFiles[0]!.text))
}
