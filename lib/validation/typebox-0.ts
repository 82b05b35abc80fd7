import { keysOf } from '../util/json-pointer'
import type { Dialect, Failure, Input, Issue } from './failure'
import { literalsAt } from './literals'
import { allowedWording, wordingOf } from './wording'

const MISSING = 'Expected required property'

const KEYWORD_BY_MESSAGE: ReadonlyArray<readonly [RegExp, string]> = [
  [/^Expected required property$/, 'required'],
  [/^Unexpected property$/, 'additionalProperties'],
  [/^Expected union value$/, 'anyOf'],
  [/^Expected (string|number|integer|boolean|null|array|object)$/, 'type'],
  [/^Expected ('.*'|-?\d\S*|true|false)$/, 'const'],
  [/^Expected \w+ to be greater or equal to (.+)$/, 'minimum'],
  [/^Expected \w+ to be less or equal to (.+)$/, 'maximum'],
  [/^Expected \w+ to be greater than (.+)$/, 'exclusiveMinimum'],
  [/^Expected \w+ to be less than (.+)$/, 'exclusiveMaximum'],
  [/^Expected \w+ to be a multiple of (.+)$/, 'multipleOf'],
  [/^Expected string length greater or equal to (.+)$/, 'minLength'],
  [/^Expected string length less or equal to (.+)$/, 'maxLength'],
  [/^Expected string to match '(.*)' format$/, 'format'],
  [/^Expected string to match '(.*)'$/, 'pattern'],
  [/^Expected array length to be greater or equal to (.+)$/, 'minItems'],
  [/^Expected array length to be less or equal to (.+)$/, 'maxItems'],
  [/^Expected array elements to be unique$/, 'uniqueItems'],
  [/^Expected object to have at least (\d+)/, 'minProperties'],
  [/^Expected object to have no more than (\d+)/, 'maxProperties']
]

/** TypeBox 0.34, of whose issues @fastify/type-provider-typebox 5 keeps only the path and the message. */
export const typeBox0Dialect: Dialect = { separate, describe }

function separate (issues: Issue[]): Issue[] {
  const missing = new Set(issues.filter(({ message }) => message === MISSING).map(({ instancePath }) => instancePath))
  // A missing key also fails its own schema, and an intersection repeats that its parts failed.
  return issues.filter(({ message, instancePath }) =>
    message === MISSING || (!missing.has(instancePath) && message !== 'Expected all values to match'))
}

function describe ({ instancePath, message = 'is not valid' }: Issue, { schema }: Input): Failure {
  const keys = keysOf(instancePath)
  const known = KEYWORD_BY_MESSAGE.find(([pattern]) => pattern.test(message))
  if (known === undefined) return { keys, keyword: 'invalid', detail: message }

  const [pattern, keyword] = known
  const allowed = keyword === 'anyOf' || keyword === 'const' ? literalsAt(schema(), keys) : undefined
  return { keys, keyword, detail: allowedWording(allowed) ?? wordingOf(keyword, pattern.exec(message)![1]) ?? message }
}
