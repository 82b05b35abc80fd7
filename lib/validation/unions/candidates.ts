import type { RouteSchema } from '../../json-schema/route-schema'
import { childSchemas, matchesKey } from '../../json-schema/walk'
import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { type Candidate, MAX_KEYS } from './choose-branch'
import { mayHaveAdmitted } from './conversions'
import { admits, type BranchForm, type Form, formsOf, literalMembersOf } from './forms'

/** The value that a union has rejected. A validator may have changed it since the client sent it. */
export interface Submitted {
  value: unknown
  /** Keys that the value had during validation, even if Ajv has removed them since. */
  formerKeys?: string[]
  /** Keys that the value has, though the client may not have sent them. */
  filledKeys?: string[]
  /** Whether the client may have sent a key that the value lacks. */
  mayHaveLost?: (key: string) => boolean
  /**
   * True if the forms for a list can be ignored. For example, `?tag=x` fails in the same way for "a long string" and
   * for "a list of long strings", so only the first is reported.
   */
  ignoresLists?: boolean
  isConverted: boolean
  /** Whether the value passed the type check of the branch with this index, after a conversion. */
  passedType?: ((index: number) => boolean) | undefined
}

export function fitsOf ({ isConverted }: Submitted): typeof admits {
  return isConverted ? mayHaveAdmitted : admits
}

/**
 * Describes how well the value matches each form of a JSON Schema union.
 *
 * @param lostKeys Keys to treat as sent, although the value lacks them.
 */
export function toCandidates (
  forms: BranchForm[],
  submitted: Submitted,
  lostKeys: string[],
  route: RouteSchema
): Candidate[] {
  const { value, formerKeys = [], filledKeys = [], passedType } = submitted
  const allKeys = isRecord(value) ? [...formerKeys, ...Object.keys(value).slice(0, MAX_KEYS)] : []
  const sentKeys = [...new Set(allKeys)].filter((key) => !filledKeys.includes(key))
  const lacks = (key: string): boolean => isRecord(value) && !Object.hasOwn(value, key) && !formerKeys.includes(key)

  return forms.map((form) => {
    const { index } = form
    const knownKeys = new Set(sentKeys.filter((key) => knows(form, key, forms)))
    // Suppose that `{ card }` is left, and Ajv may have removed `iban`. The form `{ iban }` does not declare `card`, so
    // it was not meant, and `iban` still counts as missing for it.
    const excusedKeys = knownKeys.size === sentKeys.length ? lostKeys : []
    const missingKeys = form.required.filter((key) => lacks(key) && !excusedKeys.includes(key))
    const { matchedTags, rejectedTags, foreignDefaults } = sortTags(form, missingKeys, submitted, route)
    return {
      index,
      isRuledOut: !admits(form, value) && (form.literals !== undefined || passedType?.(index) !== true),
      matchedTags,
      rejectedTags,
      knownKeys,
      missing: missingKeys.length + foreignDefaults,
      countRefused: () => sentKeys.filter((key) => refusesMember(form, key, submitted, route)).length
    }
  })
}

/**
 * A tag that Ajv may have filled in from a default is neither matched nor rejected.
 * If it has another form's value, it counts as a missing key.
 */
function sortTags (
  form: Form,
  missingKeys: string[],
  submitted: Submitted,
  route: RouteSchema
): Pick<Candidate, 'matchedTags' | 'rejectedTags'> & { foreignDefaults: number } {
  const tags = { matchedTags: new Set<string>(), rejectedTags: new Map<string, unknown[]>(), foreignDefaults: 0 }
  for (const [key, literals] of literalMembersOf(form, route)) {
    const member = valueAt(submitted.value, [key])
    if (member === undefined && !missingKeys.includes(key)) continue
    const isMatch = member !== undefined && fitsOf(submitted)({ literals }, member)
    if (submitted.filledKeys?.includes(key) === true) tags.foreignDefaults += isMatch ? 0 : 1
    else if (isMatch) tags.matchedTags.add(key)
    else tags.rejectedTags.set(key, literals)
  }
  return tags
}

/** Checks only the member's type and literals. A deeper check would validate the value again. */
function refusesMember (form: Form, key: string, submitted: Submitted, route: RouteSchema): boolean {
  const schemas = form.members.get(key) ?? (form.checksOtherKeys ? childSchemas(form.parts, submitted.value, key) : [])
  const fits = fitsOf(submitted)
  return schemas.some((schema) => {
    const member = valueAt(submitted.value, [key])
    return member !== undefined && !formsOf(schema, route).some((ofMember) => fits(ofMember, member))
  })
}

function knows ({ members, required, keyPatterns }: Form, key: string, all: Form[]): boolean {
  if (members.has(key) || required.includes(key)) return true
  // The pattern of a record matches any key, so it does not count if another form lists the key by name.
  return keyPatterns.some((pattern) => matchesKey(pattern, key)) && !all.some((other) => other.members.has(key))
}
