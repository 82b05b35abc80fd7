import { inspect } from 'node:util'
import { isRecord } from './record'

/** A test for a value, and a description of the values that pass it. */
export type Rule = readonly [test: (value: unknown) => boolean, expected: string]

const ofType = (...types: string[]): Rule[0] => (value) => types.includes(typeof value)

export const A_STRING: Rule = [ofType('string'), 'a string']
export const A_BOOLEAN: Rule = [ofType('boolean'), 'true or false']
export const A_FUNCTION: Rule = [ofType('function'), 'a function']
export const A_STRING_OR_FUNCTION: Rule = [ofType('string', 'function'), 'a string or a function']
export const A_BOOLEAN_OR_FUNCTION: Rule = [ofType('boolean', 'function'), 'true, false or a function']
export const AN_OBJECT: Rule = [isRecord, 'an object']

export const matching = (pattern: RegExp): Rule[0] => (value) => typeof value === 'string' && pattern.test(value)
export const oneOf = (...allowed: unknown[]): Rule[0] => (value) => allowed.includes(value)
export const listOf = (test: Rule[0]): Rule[0] => (value) => Array.isArray(value) && value.every(test)

export function invalidArgument (name: string, expected: string, value: unknown): TypeError {
  const shown = inspect(value, { depth: 1, breakLength: Infinity })
  return new TypeError(`fastify-problem-json: ${name} must be ${expected}, but is ${shown}`)
}

export function check (name: string, value: unknown, [test, expected]: Rule): void {
  if (!test(value)) throw invalidArgument(name, expected, value)
}

/** Checks each member that is set and has a rule. Any other member passes. */
export function checkMembers (name: string, members: unknown, rules: Record<string, Rule>): void {
  if (!isRecord(members)) throw invalidArgument(name, 'an object', members)
  for (const key in rules) {
    if (members[key] !== undefined) check(`${name}.${key}`, members[key], rules[key]!)
  }
}
