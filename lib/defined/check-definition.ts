import { BLANK_TYPE } from '../problem/constants'
import { STANDARD_MEMBERS } from '../problem/document'
import { A_URI_REFERENCE } from '../problem/problem-options'
import { assertErrorStatus } from '../problem/status'
import { A_STRING, A_STRING_OR_FUNCTION, check, checkMembers, invalidArgument, type Rule } from '../util/check'
import { isRecord } from '../util/record'
import { lastSegmentOf } from '../util/uri'
import { compileExtensionFilter, type ExtensionFilter } from './extensions'
import { bundle, type Schema } from './json-schema'
import type { Definition, ExtensionsSchema, ProblemDefinition } from './problem-type'

const NAME = /^[A-Za-z][\w.-]*$/

// The plugin writes these itself, so a type's own would be lost.
const REQUEST_MEMBERS = ['requestId', 'traceId', 'debug']

const RULES: Record<string, Rule> = {
  description: A_STRING,
  code: A_STRING,
  extensions: [
    (value) => isRecord(value) && value.type === 'object' && isRecord(value.properties),
    'a JSON Schema of type "object" with properties'
  ],
  detail: A_STRING_OR_FUNCTION,
  examples: [Array.isArray, 'an array']
}

export function checkDefinition (
  given: ProblemDefinition<ExtensionsSchema>
): Omit<Definition, 'examples'> & { filterExtensions: ExtensionFilter } {
  checkMembers('definition', given, RULES)
  const { type, title, status, description, code } = given
  check('definition.type', type, A_URI_REFERENCE)
  check('definition.type', type, [() => type !== BLANK_TYPE, 'a URI of your own'])
  check('definition.title', title, [() => typeof title === 'string' && title !== '', 'a string with text in it'])
  assertErrorStatus(status, 'definition.status')
  const name = given.name ?? nameFrom(type)
  check('definition.name', name, [
    () => typeof name === 'string' && NAME.test(name),
    'a letter, then letters, digits, ".", "_" or "-"'
  ])

  const schema = (given.extensions ?? { type: 'object', properties: {} }) as Schema
  for (const member of Object.keys(schema.properties!)) {
    const isFixedCode = member === 'code' && code !== undefined
    if (STANDARD_MEMBERS.has(member) || REQUEST_MEMBERS.includes(member) || isFixedCode) {
      throw invalidArgument('the name of an extension', 'none that the document already has', member)
    }
  }

  try {
    const bundled = bundle(schema)
    return {
      name,
      type,
      title,
      status,
      description,
      code,
      bundle: bundled,
      filterExtensions: compileExtensionFilter(bundled)
    }
  } catch (error) {
    throw new TypeError(
      `fastify-problem-json: definition.extensions is not a usable schema: ${(error as Error).message}`,
      { cause: error }
    )
  }
}

function nameFrom (type: string): string {
  const words = lastSegmentOf(type).match(/[A-Za-z\d]+/g) ?? []
  const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
  return NAME.test(name) ? name : `Problem${name}`
}
