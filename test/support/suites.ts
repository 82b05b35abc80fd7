import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const TESTS = join(__dirname, '..')

// Importing `/schema` affects every app in a process, so the files that do so are kept from the others.
function suiteOf (file) {
  const source = readFileSync(file, 'utf8')
  if (/\/schema'|\/examples\//.test(source)) return 'schema'
  return /\/support\/validat/.test(source) ? 'validation' : 'core'
}

/** Starting a tap process takes longer than most test files do, so each process runs several. */
export function runSuite (name) {
  const files = readdirSync(TESTS).filter((file) => file.endsWith('.test.ts')).map((file) => join(TESTS, file))
  for (const file of files.filter((file) => suiteOf(file) === name)) require(file)
}
