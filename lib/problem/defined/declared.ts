import { kDefinition } from '../brands'
import { isErrorStatus } from '../status'
import { read } from '../untrusted'
import { check } from '../wrong-value'
import type { AnyProblemType, Definition } from './problem-type'

/** What a route says that it can answer with: a defined type, or a status for problems without a type. */
export type Declared = AnyProblemType | number

export function isProblemType (value: unknown): value is AnyProblemType {
  return read(value, kDefinition) !== undefined
}

export function checkDeclared (name: string, list: unknown): void {
  check(name, list, [Array.isArray, 'an array'])
  for (const [index, entry] of (list as unknown[]).entries()) {
    check(`${name}[${index}]`, entry, [() => isErrorStatus(entry) || isProblemType(entry), 'a defined type or a status from 400 to 599'])
  }
}

export function statusOf (declared: { status: number } | number): number {
  return typeof declared === 'number' ? declared : declared.status
}

export function definitionOf (declared: Declared): Definition | number {
  return typeof declared === 'number' ? declared : declared[kDefinition]
}
