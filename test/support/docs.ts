import { readFileSync } from 'node:fs'
import { join } from 'node:path'

export const readPage = (file) => readFileSync(join(__dirname, '../..', file), 'utf8')

/** The code blocks under a heading, up to the next one. */
export function blocksOf (file, heading, language = 'js') {
  const section = readPage(file).split(`# ${heading}\n`)[1].split(/^##+ /m)[0]
  return section.split(`\`\`\`${language}\n`).slice(1).map((rest) => rest.split('```')[0])
}

export const blockOf = (file, heading, language = 'js') => blocksOf(file, heading, language)[0]

/** A module whose `run` executes the code, with the given names in scope. */
export function moduleOf (code, names) {
  const importLine = /^import .*$/gm
  const imports = new Set(code.match(importLine))
  if (!/^import problemJson\b/m.test(code)) imports.add("import problemJson from 'fastify-problem-json'")
  return `${[...imports].join('\n')}\nexport async function run ({ ${names} }) {\n${code.replace(importLine, '')}\n}`
}

/** All the TypeScript blocks of a page. */
export const typeScriptOf = (file) => [...readPage(file).matchAll(/```ts\n([^]*?)```/g)].map(([, code]) => code)
