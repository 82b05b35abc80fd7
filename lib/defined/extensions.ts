import type { Bundle } from '../json-schema/bundle'
import { setMember } from '../problem/json'
import { readString } from '../util/safe-read'
import { projectionCompiler } from './projection'
import { accepts, compileLenientValidator, compileValidator } from './validator'

export interface FilteredExtensions {
  /** The declared members that match their schemas, as plain JSON. */
  members: Record<string, unknown>
  /** What was wrong with the other members. These texts never contain a value. */
  violations: string[]
}

export type ExtensionFilter = (values: unknown) => FilteredExtensions

/** Checks each member separately, so that one invalid member does not remove the others. */
export function compileExtensionFilter (bundle: Bundle): ExtensionFilter {
  const { properties = {}, required = [] } = bundle.root
  const compileProjection = projectionCompiler(bundle)
  const declared = Object.entries(properties).map(([name, schema]) => ({
    name,
    isRequired: required.includes(name),
    project: compileProjection(schema),
    validate: compileValidator(schema, bundle),
    validateLeniently: compileLenientValidator(schema, bundle)
  }))

  return (values) => {
    const members: Record<string, unknown> = {}
    const violations: string[] = []
    for (const { name, isRequired, project, validate, validateLeniently } of declared) {
      try {
        const given = (values as Record<string, unknown> | null | undefined)?.[name]
        const value = project(given)
        if (value === undefined) {
          if (isRequired) violations.push(`${name} is missing`)
        } else if (accepts(validate, value, given) || validateLeniently(value)) {
          setMember(members, name, value)
        } else {
          // The path is taken from the value that would be sent, so that it names no undeclared member.
          validate(value)
          const { instancePath, message } = validate.errors!.at(-1)!
          violations.push(`${name}${instancePath} ${message}`)
        }
      } catch (error) {
        violations.push(`${name} cannot be written as JSON: ${readString(error, 'message')}`)
      }
    }
    return { members, violations }
  }
}
