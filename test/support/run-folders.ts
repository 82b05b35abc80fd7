import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'

const TESTS = join(__dirname, '..')

/** Starting a tap process takes longer than most test files do, so each process runs whole folders. */
export const FOLDERS_BY_SUITE = {
  // Importing `/schema` affects every app in a process, so only the tests in these folders may do so.
  schema: ['schema', 'docs', 'client', 'report', 'sources'],
  validation: ['validation']
}

const NOT_IN_CORE = ['integration', 'suites', 'support', ...Object.values(FOLDERS_BY_SUITE).flat()]

export const otherFolders = () => readdirSync(TESTS).filter((folder) => !NOT_IN_CORE.includes(folder))

export function runFolders (folders) {
  for (const folder of folders) {
    for (const file of readdirSync(join(TESTS, folder))) {
      // By this line, the reporter names a file that hangs.
      t.comment(`File: test/${folder}/${file}`)
      require(join(TESTS, folder, file))
    }
  }
  t.comment('Every file has run')
}
