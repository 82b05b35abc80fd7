import { valueAt } from '../util/json-pointer'
import type { Failure, ValidationParams } from './failure'
import { hasWording } from './wording'

/** The text of an entry, or a function that makes it from the parameters of the failed keyword. */
export type ValidationMessage = string | ((params: ValidationParams) => string | undefined)

// A validator's other parameters may contain the submitted value, as `tagValue` and those of a custom keyword do.
const PUBLIC_PARAMS: ReadonlyArray<keyof ValidationParams> = [
  'limit', 'comparison', 'type', 'pattern', 'format', 'multipleOf', 'allowedValue', 'allowedValues', 'missingProperty',
  'property', 'i', 'j', 'passingSchemas', 'minContains', 'maxContains'
]

const KEY_PARAM_BY_KEYWORD = new Map([
  ['required', 'missingProperty'],
  ['additionalProperties', 'additionalProperty'],
  ['unevaluatedProperties', 'unevaluatedProperty'],
  ['propertyNames', 'propertyName']
])

/**
 * The translation for a failure.
 * A message that the app wrote for the field takes precedence over the translation of a JSON Schema keyword.
 */
export function messageFor (
  { keyword, appMessage }: Failure,
  messages: Record<string, ValidationMessage> | undefined
): ValidationMessage | undefined {
  if (appMessage !== undefined && hasWording(keyword)) return undefined
  return valueAt(messages, [keyword]) as ValidationMessage | undefined
}

export function publicParamsOf ({ keyword, keys, params = {} }: Failure): ValidationParams {
  const known = PUBLIC_PARAMS.filter((name) => params[name] !== undefined)
  const entries: Array<[string, unknown]> = known.map((name) => [name, params[name]])
  const keyParam = KEY_PARAM_BY_KEYWORD.get(keyword)
  if (keyParam !== undefined) entries.push([keyParam, keys.at(-1)])
  return Object.fromEntries(entries)
}
