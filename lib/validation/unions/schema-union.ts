import type { RouteSchema } from '../../json-schema/route-schema'
import type { Subschema } from '../../json-schema/schema'
import { childSchemas, stepsToDeclared, type UnionKeyword } from '../../json-schema/walk'
import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import type { Reason } from '../failure'
import { type Candidate, chooseBranch, joinLiterals, MAX_KEYS } from './choose-branch'
import { mayHaveAdmitted } from './conversions'
import { admits, type Form, formsOf, literalMembersOf } from './forms'

/** How a union of a JSON Schema fails a value, when there is no single branch to blame. */
export interface UnionFailure extends Reason {
  /** The tag, if that is what is wrong. */
  key?: string
  /** False if the value may fit a branch after all. Only a validator can tell. */
  isCertain: boolean
}

/** The value that a union has refused. A validator may have changed it since the client sent it. */
export interface Submitted {
  value: unknown
  /** Keys that the value had, even if it has lost them. */
  formerKeys?: string[]
  /** Keys that the value has, though the client may not have sent them. */
  filledKeys?: string[]
  /** Set if the validator converts types: whether the value got past the type of the branch with this index. */
  passedType?: ((index: number) => boolean) | undefined
}

/** The index of the branch that the client meant, or else the failure of the union as a whole. */
export function explainUnion (
  keyword: UnionKeyword,
  branches: Subschema[],
  submitted: Submitted,
  route: RouteSchema
): { index?: number, failure?: UnionFailure } {
  const { value, passedType } = submitted
  const formsByBranch = branches.map((branch) => formsOf(branch, route))
  const forms = formsByBranch.flat()
  const allowedValues = joinLiterals(forms.map(({ literals }) => literals))
  if (allowedValues !== undefined) {
    const mayFit = forms.some((form) => (passedType === undefined ? admits : mayHaveAdmitted)(form, value))
    return { failure: { keyword, params: { allowedValues }, isCertain: !mayFit } }
  }

  const describe = describerOf(submitted, route)
  const choice = chooseBranch(formsByBranch.flatMap((forms, index) => forms.map((form) => describe(form, index))))
  switch (choice.kind) {
    case 'branch':
      return { index: choice.index }
    case 'none fits':
      return { failure: { keyword, params: listForms(forms), isCertain: true } }
    case 'several may fit':
      return { failure: { keyword, isCertain: false } }
    case 'unknown tag': {
      const isMissing = valueAt(value, [choice.tag]) === undefined && submitted.formerKeys?.includes(choice.tag) !== true
      const reason = isMissing ? { keyword: 'required' } : { keyword, params: { allowedValues: choice.allowedValues } }
      return { failure: { ...reason, key: choice.tag, isCertain: true } }
    }
  }
}

function describerOf (
  { value, formerKeys = [], filledKeys = [], passedType }: Submitted,
  route: RouteSchema
): (form: Form, index: number) => Candidate {
  const fits = passedType === undefined ? admits : mayHaveAdmitted
  const allKeys = isRecord(value) ? [...formerKeys, ...Object.keys(value).slice(0, MAX_KEYS)] : []
  const sentKeys = [...new Set(allKeys)].filter((key) => !filledKeys.includes(key))
  const isMissing = (key: string): boolean =>
    isRecord(value) && valueAt(value, [key]) === undefined && !allKeys.includes(key)

  function isRefused ({ parts }: Form, key: string): boolean {
    const member = valueAt(value, [key])
    const refuses = (schema: Subschema): boolean => !formsOf(schema, route).some((form) => fits(form, member))
    return member !== undefined && childSchemas(parts, value, key).some(refuses)
  }

  return (form, index) => {
    const matchedTags = new Set<string>()
    const rejectedTags = new Map<string, unknown[]>()
    for (const [key, literals] of isRecord(value) ? literalMembersOf(form, route) : []) {
      const member = valueAt(value, [key])
      if (filledKeys.includes(key) || (member === undefined && !form.required.includes(key))) continue
      if (member !== undefined && fits({ literals }, member)) matchedTags.add(key)
      else rejectedTags.set(key, literals)
    }
    return {
      index,
      isRuledOut: !admits(form, value) && (form.literals !== undefined || passedType?.(index) !== true),
      matchedTags,
      rejectedTags,
      knownKeys: new Set(sentKeys.filter((key) => names(form, key))),
      missing: form.required.filter(isMissing).length,
      countRefused: () => sentKeys.filter((key) => isRefused(form, key)).length
    }
  }
}

function names ({ parts, required }: Form, key: string): boolean {
  return required.includes(key) || parts.some((part) => stepsToDeclared(part, key).length > 0)
}

/** The types that the forms allow, where such a list says what they ask for. */
function listForms (forms: Form[]): Reason['params'] {
  const type = joinLiterals(forms.map(({ literals, types }) => {
    if (literals === undefined) return types
    return literals.every((literal) => literal === null) ? ['null'] : undefined
  }))
  return { type }
}
