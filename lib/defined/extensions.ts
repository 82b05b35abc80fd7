import type { Bundle } from '../json-schema/bundle'
import { setMember } from '../problem/json'
import { readString } from '../util/safe-read'
import { Memo } from './memo'
import { filterCompiler } from './projection'

export interface FilteredExtensions {
  /** The declared members that match their schemas, as plain JSON. */
  members: Record<string, unknown>
  /** What was wrong with the other members. These texts never contain a value. */
  violations: string[]
  /** False if a member was kept although it breaks a rule on its content, such as a pattern. */
  meetsAllRules: boolean
}

export type ExtensionFilter = (values: unknown) => FilteredExtensions

/** Checks each member separately, so that one invalid member does not remove the others. */
export function compileExtensionFilter (bundle: Bundle): ExtensionFilter {
  const { properties = {}, required = [] } = bundle.root
  const memo = new Memo()
  const compileFilter = filterCompiler(bundle, memo)
  const declared = Object.entries(properties)
    .map(([name, schema]) => ({ name, isRequired: required.includes(name), ...compileFilter(schema) }))

  return (values) => {
    const members: Record<string, unknown> = {}
    const violations: string[] = []
    let meetsAllRules = true
    for (const { name, isRequired, project, findError, accepts, acceptsLeniently } of declared) {
      try {
        const given = (values as Record<string, unknown> | null | undefined)?.[name]
        const value = project(given, 0)
        if (value === undefined) {
          if (isRequired) violations.push(`${name} is missing`)
        } else if (accepts(value, given)) {
          setMember(members, name, value)
        } else if (acceptsLeniently(value)) {
          setMember(members, name, value)
          meetsAllRules = false
        } else {
          // The path is taken from the value that would be sent, so that it names no undeclared member.
          const { instancePath, message } = findError(value)!
          violations.push(`${name}${instancePath} ${message}`)
        }
      } catch (error) {
        violations.push(`${name} cannot be written as JSON: ${readString(error, 'message')}`)
      }
    }
    memo.clear()
    return { members, violations, meetsAllRules }
  }
}
