import { keysOf } from '../util/json-pointer'
import type { Dialect, Failure, Input, Issue } from './failure'
import { allOrNone, literalsAt } from './literals'
import { allowedWording, wordingOf } from './wording'

// Where Ajv names the key of an issue that it reports at the parent.
const KEY_PARAMS = ['key', 'missingProperty', 'additionalProperty', 'unevaluatedProperty', 'propertyName']

// Stock messages that speak of the parent, or name no value. Any other is fine, or is the app's own.
const VAGUE = new RegExp(`^(${[
  'must have required propert',
  'must NOT have (additional|unevaluated) ',
  'must be equal to ',
  'must match (a|exactly one) schema in ',
  'property name must be valid'
].join('|')})`)

/** Ajv, ajv-errors, and any custom validator that answers in Ajv's shape. */
export const ajvDialect: Dialect = { separate, describe }

export function isUnion ({ keyword }: Issue): boolean {
  return keyword === 'anyOf' || keyword === 'oneOf'
}

function separate (issues: Issue[]): Issue[] {
  const separated: Issue[] = []
  for (const issue of issues) {
    // `if` only repeats that `then` failed, and the issue of `propertyNames` follows those of the name.
    if (issue.keyword === 'if' || 'propertyName' in issue) continue
    separated.push(isUnion(issue) ? { ...issue, params: { branches: takeBranches(separated, issue) } } : issue)
  }
  return separated
}

// A union's issue comes right after those of its branches. Their schema paths are no help, as a `$ref` starts its own.
function takeBranches (earlier: Issue[], { instancePath }: Issue): Issue[] {
  const below = `${instancePath}/`
  const lastOutside = earlier.findLastIndex(
    (issue) => issue.instancePath !== instancePath && !issue.instancePath.startsWith(below)
  )
  return earlier.splice(lastOutside + 1)
}

function describe (issue: Issue, input: Input): Failure {
  const { keyword = 'invalid', message = 'is not valid', params } = issue
  if (keyword === 'errorMessage' && Array.isArray(params.errors)) {
    const originals = params.errors as Issue[]
    const { keys, keyword } = describe(originals.at(-1)!, input)
    return { keys: originals.length === 1 ? keys : keysOf(issue.instancePath), keyword, detail: message }
  }

  const keys = keysOf(issue.instancePath)
  const key = KEY_PARAMS.map((name) => params[name]).find((value) => typeof value === 'string')
  if (key !== undefined) keys.push(key)
  if (!VAGUE.test(message)) return { keys, keyword, detail: message }

  const allowed = isUnion(issue) ? literalsAt(input.schema(), keys) ?? allowedBy(issue) : allowedBy(issue)
  return { keys, keyword, detail: allowedWording(allowed) ?? wordingOf(keyword) ?? message }
}

function allowedBy ({ keyword, params, instancePath }: Issue): unknown {
  if (keyword === 'const') return [params.allowedValue]
  if (keyword === 'type' && params.type === 'null') return [null]
  if (!Array.isArray(params.branches)) return params.allowedValues
  return allOrNone(params.branches.map((branch: Issue) => branch.instancePath === instancePath && allowedBy(branch)))
}
