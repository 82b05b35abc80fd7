import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { Ajv2020 } from 'ajv/dist/2020'
import addFormats from 'ajv-formats'

/** Runs a development tool outside the test's own loaders. Rejects with its output if it fails. */
export function runTool (script, ...args) {
  const env = { REDOCLY_TELEMETRY: 'off', REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true' }
  return promisify(execFile)(process.execPath, [join('node_modules', script), ...args], { env })
    .catch(({ stdout, stderr }) => { throw new Error(stdout + stderr) })
}

export const redocly = (...files) => runTool('@redocly/cli/bin/cli.js', 'lint', '--extends=spec', ...files)

/** Whether a value fits a schema of an OpenAPI 3.1 document. */
export function fits (spec, schema, value) {
  return addFormats(new Ajv2020({ strict: false })).validate({ ...schema, components: spec.components }, value)
}

export const schemaOf = (response) => response.content['application/problem+json'].schema
