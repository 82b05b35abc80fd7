import { kDefinition } from '../problem/brands'
import { BLANK_TYPE } from '../problem/constants'
import { isErrorStatus } from '../problem/status'
import { check, type Rule } from '../util/check'
import { read } from '../util/safe-read'
import type { AnyProblemType, Definition } from './problem-type'

/** A problem that a route declares: a defined type, or a status for problems without a type. */
export type DeclaredProblem = AnyProblemType | number

const A_TYPE_OR_STATUS: Rule = [
  (value) => isErrorStatus(value) || isProblemType(value),
  'a defined type or a status from 400 to 599'
]

export function isProblemType (value: unknown): value is AnyProblemType {
  return read(value, kDefinition) !== undefined
}

export function checkDeclared (name: string, list: unknown): void {
  check(name, list, [Array.isArray, 'an array'])
  for (const [index, entry] of (list as unknown[]).entries()) check(`${name}[${index}]`, entry, A_TYPE_OR_STATUS)
}

export function statusOf (declared: { status: number } | number): number {
  return typeof declared === 'number' ? declared : declared.status
}

export function typeUriOf (declared: { type: string } | number): string {
  return typeof declared === 'number' ? BLANK_TYPE : declared.type
}

export function definitionOf (declared: DeclaredProblem): Definition | number {
  return typeof declared === 'number' ? declared : declared[kDefinition]
}
