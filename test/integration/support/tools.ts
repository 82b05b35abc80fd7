import { execFile, execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'

const PACKAGE = join(__dirname, '..')

export const binary = (name) => join(PACKAGE, 'node_modules/.bin', name)

/** Runs Node outside the test's own loaders. Rejects with its output if it fails. */
export function runNode (args, options = {}) {
  const env = { PATH: process.env.PATH, REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' }
  return promisify(execFile)(process.execPath, args, { env, ...options })
    .catch(({ stdout, stderr }) => { throw new Error(stdout + stderr) })
}

export const runTool = (name, ...args) => runNode([binary(name), ...args])

export const redocly = (...files) => runTool('redocly', 'lint', '--extends=spec', ...files)

/** A folder with these files, inside this package, so that code in it imports the packages that are installed here. */
export function workspace (t, files = {}) {
  const directory = mkdtempSync(join(PACKAGE, 'tmp-'))
  t.teardown(() => rmSync(directory, { recursive: true }))
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true })
    writeFileSync(join(directory, name), text)
  }
  return (name = '') => join(directory, name)
}

// Install scripts are off here, so each runtime is taken from its package for this platform.
function runRuntime (t, scope, file, args) {
  const folder = join(PACKAGE, 'node_modules', scope)
  const command = readdirSync(folder).map((name) => join(folder, name, file)).find(existsSync)
  const env = { DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', HOME: workspace(t)() }
  return execFileSync(command, args, { env, encoding: 'utf8', timeout: 60_000 })
}

const DENO_PERMISSIONS = ['--allow-read', '--allow-env', '--allow-sys', '--allow-net=127.0.0.1']

export const runBun = (t, script) => runRuntime(t, '@oven', 'bin/bun', ['--no-install', script])
export const runDeno = (t, script) => runRuntime(t, '@deno', 'deno', ['run', '--no-lock', ...DENO_PERMISSIONS, script])
