import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { APIError } from 'better-auth/api'
import Database from 'better-sqlite3'
import { buildSync } from 'esbuild'
import t from 'tap'
import { thrower } from './support/app'
import { binary, runBun, runDeno, runNode, workspace } from './support/tools'

const FIXTURE = readFileSync(join(__dirname, 'fixtures/origins.mjs'), 'utf8')
const MAIN = "import { answers } from './origins.mjs'\nanswers().then((result) => console.log(JSON.stringify(result)))"

const statuses = [409, 400, 409, 400]
const BY_FRAMES = { statuses, sent: ['own', 'builtIn', 'marked'], warnings: 0 }
const BY_MARKS = { statuses, sent: ['marked'], warnings: 1 }

const resultOf = async (...args) => JSON.parse((await runNode(args)).stdout)

t.test("each runtime sends the app's messages, and not a library's", async (t) => {
  const test = `import { writeFileSync } from 'node:fs'
    import { test } from 'vitest'
    import { answers } from './origins.mjs'
    test('answers', async () => writeFileSync('result.json', JSON.stringify(await answers())))`
  const path = workspace(t, { 'origins.mjs': FIXTURE, 'main.mjs': MAIN, 'main.mts': MAIN, 'a.test.mjs': test })
  t.strictSame(await resultOf(path('main.mjs')), BY_FRAMES, 'Node')
  t.strictSame(await resultOf(binary('tsx'), path('main.mts')), BY_FRAMES, 'tsx')
  t.strictSame(JSON.parse(runBun(t, path('main.mjs'))), BY_FRAMES, 'Bun')
  t.strictSame(JSON.parse(runDeno(t, path('main.mjs'))), BY_FRAMES, 'Deno')
  await runNode([binary('vitest'), 'run', '--root', path()], { cwd: path() })
  t.strictSame(JSON.parse(readFileSync(path('result.json'), 'utf8')), BY_FRAMES, 'Vitest')
})

t.test('a bundle sends only marked messages, unless it has source maps', async (t) => {
  const path = workspace(t, { 'origins.mjs': FIXTURE, 'main.mjs': MAIN })
  for (const outfile of [path('out/app.cjs'), path('node_modules/shop/app.cjs')]) {
    for (const [sourcemap, expected] of [[false, BY_MARKS], [true, BY_FRAMES]] as any) {
      buildSync({ entryPoints: [path('main.mjs')], outfile, bundle: true, platform: 'node', sourcemap })
      t.strictSame(await resultOf('--enable-source-maps', outfile), expected)
    }
  }
})

t.test('an app that is installed as a package is still the app', async (t) => {
  const path = workspace(t, { 'node_modules/shop/origins.mjs': FIXTURE, 'node_modules/shop/main.mjs': MAIN })
  mkdirSync(path('node_modules/.bin'))
  symlinkSync('../shop/main.mjs', path('node_modules/.bin/shop'))
  t.strictSame(await resultOf(path('node_modules/.bin/shop')), BY_FRAMES)
})

t.test("a workspace package that pnpm deploy has copied is the app's", async (t) => {
  const manifest = (name, more) => JSON.stringify({ name, version: '1.0.0', type: 'module', ...more })
  const path = workspace(t, {
    'package.json': manifest('root'),
    'pnpm-workspace.yaml': 'packages: [packages/*]\ninjectWorkspacePackages: true\n',
    'packages/errors/package.json': manifest('@shop/errors', { main: 'index.js' }),
    'packages/errors/index.js': "export const shared = () => Object.assign(new Error('Closed'), { statusCode: 423 })",
    'packages/api/package.json': manifest('api', { dependencies: { '@shop/errors': 'workspace:*' } }),
    'packages/api/origins.mjs': FIXTURE,
    'packages/api/main.mjs': `import { shared } from '@shop/errors'\n${MAIN.replace(
      'answers()',
      'answers({ shared })'
    )}`
  })
  const env = { PATH: process.env.PATH, HOME: path() }
  const pnpm = (...args) => execFileSync(binary('pnpm'), [...args, '--offline', '--silent'], { cwd: path(), env })
  pnpm('install')
  pnpm('--filter', 'api', 'deploy', 'out')
  const expected = { statuses: [...statuses, 423], sent: [...BY_FRAMES.sent, 'shared'], warnings: 0 }
  t.strictSame(await resultOf(path('out/main.mjs')), expected)
})

t.test('better-auth has no frames, and better-sqlite3 begins the stack at its caller', async (t) => {
  const { answer } = await thrower(t)
  t.has(await answer(new APIError('UNAUTHORIZED', { message: 'Wrong password' })), { detail: 'Wrong password' })
  const error = await (async () => new Database(':memory:').exec('SELECT * FROM users'))().catch((error) => error)
  t.has(await answer(Object.assign(error, { statusCode: 409 })), { status: 409, detail: undefined, code: undefined })
})
