'use strict'

// Reads TAP. Prints the failures and one closing line. tap's own short reporters redraw the screen for each
// assertion, which adds a third to the time of a run and thousands of lines to a log.
const { createInterface } = require('node:readline')

const UNREMARKABLE = /^\s*(ok \d|# Subtest|1\.\.\d|TAP version|$)/
const TOTALS = /^# \{ total: /

let linesOfFile = []
createInterface({ input: process.stdin }).on('line', (line) => {
  if (TOTALS.test(line)) {
    const count = (name) => new RegExp(`${name}: (\\d+)`).exec(line)?.[1] ?? 0
    console.log(`${count('pass')} passed, ${count('fail')} failed, ${count('skip')} skipped`)
  } else if (line.startsWith('ok ')) {
    linesOfFile = []
  } else if (/^(not ok |# ERROR|Bail out!)/.test(line)) {
    console.log([...linesOfFile, line].join('\n'))
    linesOfFile = []
  } else if (!UNREMARKABLE.test(line)) {
    linesOfFile.push(line)
  }
})
