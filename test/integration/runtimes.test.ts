import { join } from 'node:path'
import t from 'tap'
import { runBun, runDeno, runNode } from './support/tools'

const APP = join(__dirname, 'fixtures/runtime-app.mjs')

t.test('Lambda, Bun and Deno give the answers that Node gives', async (t) => {
  const expected = JSON.parse((await runNode([APP])).stdout)
  t.strictSame(expected.map(([status]) => status), [410, 500, 400, 500, 500, 404])

  t.strictSame(JSON.parse((await runNode([APP, 'lambda'])).stdout), expected, 'Lambda')
  t.strictSame(JSON.parse(runBun(t, APP)), expected, 'Bun')
  t.strictSame(JSON.parse(runDeno(t, APP)), expected, 'Deno')
})
