'use strict'

const regexp = require('eslint-plugin-regexp')
const neostandard = require('neostandard')

// The folders of lib/. Each may import from those after it, and from no other.
const LAYERS = [
  'setup', 'sources', 'type-pages', 'respond', 'report', 'formats', 'schema', 'options',
  'normalize', 'libraries', 'validation', 'defined', 'json-schema', 'client', 'problem', 'util'
]

const FASTIFY_INTERNALS = { regex: '^fastify/', message: "Use Fastify's public API alone." }
const ANY_PACKAGE = { regex: '^[^.]', message: 'The client runs in browsers, without Fastify or Node.' }

function importRuleFor (layer, index) {
  const above = [...LAYERS.slice(0, index), 'index', 'plugin'].join('|')
  const upwards = { regex: `^(\\.\\./)+((${above})(/|$)|$)`, message: 'Imports point down: see docs/architecture.md.' }
  const patterns = [upwards, layer === 'client' ? ANY_PACKAGE : FASTIFY_INTERNALS]
  return { files: [`lib/${layer}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } }
}

module.exports = [
  ...neostandard({ ts: true, ignores: neostandard.resolveIgnoresFromGitignore() }),
  { rules: { '@stylistic/max-len': ['error', { code: 120 }] } },
  {
    files: ['{lib,types,examples,bench}/**/*.ts'],
    ignores: ['**/*.tst.ts'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }]
    }
  },
  {
    // The plugin matches patterns against a client's text, so none may take more than linear time.
    files: ['lib/**/*.ts'],
    plugins: { regexp },
    rules: {
      'regexp/no-super-linear-backtracking': ['error', { report: 'potential' }],
      'regexp/no-super-linear-move': ['error', { report: 'potential' }]
    }
  },
  ...LAYERS.map(importRuleFor)
]
