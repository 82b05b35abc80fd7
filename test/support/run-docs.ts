import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { transformSync } from 'esbuild'
import { bareApp } from './app'
import { blockOf, moduleOf } from './docs'

/** Imports JavaScript or TypeScript as a module. */
export function load (t, source) {
  const { code } = transformSync(source, { loader: 'ts' })
  return import(pathToFileURL(join(t.testdir({ 'block.mjs': code }), 'block.mjs')).href)
}

/** Runs a block of a page, with `app` and the given names in scope. */
export async function appFrom (t, file, heading, scope = {}) {
  const code = blockOf(file, heading) ?? blockOf(file, heading, 'ts')
  const { run } = await load(t, moduleOf(code, ['app', ...Object.keys(scope)]))
  const { app } = bareApp(t)
  await scope.before?.(app)
  await run({ app, ...scope })
  return app
}

export function compile (t, files, ...moreFlags) {
  const directory = t.testdir(files)
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2022 --types node'.split(' ')
  const paths = Object.keys(files).map((name) => join(directory, name))
  const tsc = require.resolve('typescript/bin/tsc')
  const args = [tsc, ...flags, ...moreFlags, ...paths]
  const { stdout, status } = spawnSync(process.execPath, args, { env: {}, encoding: 'utf8' })
  return { stdout, status }
}
