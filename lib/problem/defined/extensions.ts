import { setMember } from '../json'
import { readString } from '../untrusted'
import type { Bundle } from './json-schema'
import { projectionCompiler } from './projection'
import { compileValidator } from './validator'

export interface Sifted {
  /** The declared members that fit their schemas, as plain JSON. */
  members: Record<string, unknown>
  /** What was wrong with the rest. Never holds a value. */
  misfits: string[]
}

export type Sieve = (values: unknown) => Sifted

/** Works member by member, so that one that breaks its schema does not cost the others. */
export function compileSieve (bundle: Bundle): Sieve {
  const { properties = {}, required = [] } = bundle.root
  const compileProjection = projectionCompiler(bundle)
  const declared = Object.entries(properties).map(([name, schema]) => ({
    name,
    isRequired: required.includes(name),
    project: compileProjection(schema),
    fits: compileValidator(schema, bundle)
  }))

  return (values) => {
    const members: Record<string, unknown> = {}
    const misfits: string[] = []
    for (const { name, isRequired, project, fits } of declared) {
      try {
        const value = project((values as Record<string, unknown> | null | undefined)?.[name])
        if (value === undefined) {
          if (isRequired) misfits.push(`${name} is missing`)
        } else if (fits(value)) {
          setMember(members, name, value)
        } else {
          const { instancePath, message } = fits.errors!.at(-1)!
          misfits.push(`${name}${instancePath} ${message}`)
        }
      } catch (error) {
        misfits.push(`${name} cannot be written as JSON: ${readString(error, 'message')}`)
      }
    }
    return { members, misfits }
  }
}
