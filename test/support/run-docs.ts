import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { bareApp } from './app'
import { blockOf, moduleOf } from './docs'

export const load = (t, source) =>
  import(pathToFileURL(join(t.testdir({ 'block.mjs': source }), 'block.mjs')).href)

/** Runs a block of a page, with `app` and the given names in scope. */
export async function appFrom (t, file, heading, scope = {}) {
  const { run } = await load(t, moduleOf(blockOf(file, heading), ['app', ...Object.keys(scope)]))
  const { app } = bareApp(t)
  await scope.before?.(app)
  await run({ app, ...scope })
  return app
}

export function compile (t, files) {
  const directory = t.testdir(files)
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node'.split(' ')
  const paths = Object.keys(files).map((name) => join(directory, name))
  const tsc = require.resolve('typescript/bin/tsc')
  const { stdout, status } = spawnSync(process.execPath, [tsc, ...flags, ...paths], { env: {}, encoding: 'utf8' })
  return { stdout, status }
}
