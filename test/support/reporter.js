'use strict'

// Reads TAP. Prints the failures and one closing line. tap's own short reporters redraw the screen for each
// assertion, which adds a third to the time of a run and thousands of lines to a log.
const { createInterface } = require('node:readline')

const UNREMARKABLE = /^\s*(ok \d|# Subtest|1\.\.\d|TAP version|$)/
const FILE = /^ *# (?:File: (.*)|Every file has run)/
const TIMEOUT = /^ *not ok .*(timeout!|test unfinished)/
const TOTALS = /^# \{ total: /

// A suite is one process, and runs several files.
let linesOfSuite = []
let file
let timedOutFile
createInterface({ input: process.stdin }).on('line', (line) => {
  if (TOTALS.test(line)) {
    const count = (name) => new RegExp(`${name}: (\\d+)`).exec(line)?.[1] ?? 0
    console.log(`${count('pass')} passed, ${count('fail')} failed, ${count('skip')} skipped`)
  } else if (FILE.test(line)) {
    file = FILE.exec(line)[1]
  } else if (line.startsWith('ok ')) {
    linesOfSuite = []
  } else if (/^(not ok |# ERROR|Bail out!)/.test(line)) {
    console.log([...linesOfSuite, line].join('\n'))
    // A process that never yields is killed without a word, in the file that it began last.
    if ((timedOutFile ?? file) !== undefined) console.log(`The suite hung or ended in ${timedOutFile ?? file}`)
    timedOutFile = file = undefined
    linesOfSuite = []
  } else if (!UNREMARKABLE.test(line)) {
    if (TIMEOUT.test(line)) timedOutFile ??= file
    linesOfSuite.push(line)
  }
})
