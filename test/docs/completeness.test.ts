import { existsSync, readdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import { readPage as read } from '../support/docs'

const PAGES = ['.', 'docs'].flatMap((folder) =>
  readdirSync(folder).filter((name) => name.endsWith('.md')).map((name) => join(folder, name)))

t.test('the reference names every option and export', async (t) => {
  const options = [
    ...read('lib/options/types.ts')
      .split('interface ProblemJsonOptions')[1]
      .matchAll(/^ {2}(\w+)\?:/gm)
  ].map(([, name]) => name)
  const exported = ['', '/schema', '/client'].flatMap((entry) => Object.keys(require(`fastify-problem-json${entry}`)))
  const reference = read('docs/reference.md')
  t.ok(options.includes('checkRoutes'))
  // fastify-plugin gives every plugin an alias after its package's name.
  t.strictSame(
    [...options, ...exported].filter((name) => !new RegExp(`\`${name}\\b`).test(reference)),
    ['fastifyProblemJson']
  )
})

t.test('every link between the pages leads somewhere', async (t) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-')
    )
  for (const page of PAGES) {
    for (const [link, path, anchor] of read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = path === '' ? page : join(dirname(page), path)
      t.ok(existsSync(target) && (anchor === undefined || anchorsOf(target).includes(anchor)), `${page}: ${link}`)
    }
  }
})
