import { BLANK_TYPE } from '../problem/constants'
import { A_URI_REFERENCE } from '../problem/problem-options'
import { assertErrorStatus } from '../problem/status'
import { A_STRING, A_STRING_OR_FUNCTION, check, checkMembers, type Rule } from '../util/check'
import { lastSegmentOf } from '../util/uri'
import { compileExtensionFilter, type ExtensionFilter } from './extensions'
import { asUsableSchema, bundleMembers, takenNameError } from './members-schema'
import type { Definition, ExtensionsSchema, ProblemDefinition } from './problem-type'

const NAME = /^[A-Za-z][\w.-]*$/

const RULES: Record<string, Rule> = {
  description: A_STRING,
  code: A_STRING,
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

  const members = bundleMembers('definition.extensions', given.extensions ?? { type: 'object', properties: {} })
  if (code !== undefined && Object.hasOwn(members.root.properties!, 'code')) throw takenNameError('code')
  const filterExtensions = asUsableSchema('definition.extensions', () => compileExtensionFilter(members))
  return { name, type, title, status, description, code, bundle: members, filterExtensions }
}

function nameFrom (type: string): string {
  const words = lastSegmentOf(type).match(/[A-Za-z\d]+/g) ?? []
  const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')
  return NAME.test(name) ? name : `Problem${name}`
}
