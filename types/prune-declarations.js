'use strict'

// tsc writes a declaration file for each source file. This removes those that no entry point reaches.
const { readdirSync, readFileSync, rmSync } = require('node:fs')
const { dirname, join } = require('node:path')
const { preProcessFile } = require('typescript')
const { exports: entryPoints } = require('../package.json')

// The loop also visits the files that it adds to the set.
const reached = new Set(Object.values(entryPoints).flatMap(({ types }) => types === undefined ? [] : join(types)))
for (const file of reached) {
  for (const { fileName } of preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
    if (fileName.startsWith('.')) reached.add(join(dirname(file), `${fileName}.d.ts`))
  }
}

for (const name of readdirSync('dist/lib', { recursive: true })) {
  const file = join('dist/lib', name)
  if (file.endsWith('.d.ts') && !reached.has(file)) rmSync(file)
}
