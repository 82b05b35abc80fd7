import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { workspace } from './support/tools'

const APP = join(__dirname, 'fixtures/runtime-app.mjs')

// Install scripts are off here, so each runtime is taken from its package for this platform.
function runtimeIn (scope, file) {
  const folder = join(__dirname, 'node_modules', scope)
  return readdirSync(folder).map((name) => join(folder, name, file)).find(existsSync)
}

t.test('Lambda, Bun and Deno give the answers that Node gives', async (t) => {
  const env = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', HOME: workspace(t)() }
  const run = (command, ...args) => JSON.parse(execFileSync(command, args, { env, encoding: 'utf8', timeout: 60_000 }))
  const expected = run(process.execPath, APP)
  t.strictSame(expected.map(([status]) => status), [410, 500, 400, 500, 500, 404])

  t.strictSame(run(process.execPath, APP, 'lambda'), expected, 'Lambda')
  t.strictSame(run(runtimeIn('@oven', 'bin/bun'), '--no-install', APP), expected, 'Bun')
  const permissions = ['--allow-read', '--allow-env', '--allow-sys', '--allow-net=127.0.0.1']
  t.strictSame(run(runtimeIn('@deno', 'deno'), 'run', '--no-lock', ...permissions, APP), expected, 'Deno')
})
