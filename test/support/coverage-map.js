'use strict'

const { readdirSync } = require('node:fs')

// The source alone: some tests also load its build, and the example.
const source = readdirSync('lib', { recursive: true })
  .filter((file) => file.endsWith('.ts'))
  .map((file) => `lib/${file}`)

module.exports = () => source
