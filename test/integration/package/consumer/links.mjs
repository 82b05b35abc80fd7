// Every relative link and image of an installed page must lead to a file of the package.
import assert from 'node:assert/strict'
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const root = 'node_modules/fastify-problem-json'
const files = readdirSync(root, { recursive: true }).filter((path) => !path.startsWith('node_modules'))
const linksOf = (page) => [...readFileSync(join(root, page), 'utf8').matchAll(/(?:\]\(|src=")(?!https:)([^)#"]+)/g)]
  .map(([, path]) => join(dirname(page), path))

const targets = files.filter((path) => path.endsWith('.md')).flatMap(linksOf)
assert.ok(targets.includes('docs/guide.md') && targets.includes('docs/type-page.png'))
assert.deepEqual(targets.filter((target) => !files.includes(target)), [])
