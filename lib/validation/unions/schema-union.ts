import { isDeepStrictEqual } from 'node:util'
import type { RouteSchema } from '../../json-schema/route-schema'
import type { Subschema } from '../../json-schema/schema'
import type { UnionKeyword } from '../../json-schema/walk'
import { valueAt } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import { type Reason, unionParams } from '../failure'
import { fitsOf, type Submitted, toCandidates } from './candidates'
import { type Choice, chooseBranch, joinLiterals } from './choose-branch'
import { type BranchForm, type Form, formsOfBranches, isList } from './forms'

/** Why a value fails a JSON Schema union, when no single branch can be reported. */
export interface UnionFailure extends Reason {
  /** The tag, if that is what is wrong. */
  key?: string
  /** False if the value may match a branch after all. Only a validator can decide that. */
  isCertain: boolean
}

export interface Explained {
  /** The index of the branch that the client meant. */
  index?: number | undefined
  /** The failure to report if no branch was chosen. */
  failure?: UnionFailure | undefined
}

export function explainUnion (
  keyword: UnionKeyword,
  branches: Subschema[],
  submitted: Submitted,
  route: RouteSchema
): Explained {
  const { value, ignoresLists = false } = submitted
  const allForms = formsOfBranches(branches, route)
  const forms = ignoresLists ? allForms.filter((form) => !isList(form)) : allForms
  if (ignoresLists && forms.length === 1) return { index: forms[0]!.index }

  const allowedValues = joinLiterals(forms.map(({ literals }) => literals))
  if (allowedValues !== undefined) {
    const mayFit = forms.some((form) => fitsOf(submitted)(form, value))
    return { failure: { keyword, params: { allowedValues }, isCertain: !mayFit } }
  }

  const keys = missingAlternativesOf(forms, submitted)
  if (keys !== undefined) {
    const message = `must have ${keyword === 'oneOf' ? 'exactly' : 'at least'} one of ${keys.join(', ')}`
    return { failure: { keyword, message, isCertain: true } }
  }

  const choice = chooseAmong(forms, submitted, route)
  switch (choice.kind) {
    case 'branch':
      return { index: choice.index }
    case 'none fits':
      return { failure: { keyword, params: listForms(forms), isCertain: true } }
    case 'several may fit':
      return { failure: { keyword, isCertain: false } }
    case 'unknown tag': {
      const isMissing = valueAt(value, [choice.tag]) === undefined
      const reason = isMissing ? { keyword: 'required' } : { keyword, params: { allowedValues: choice.allowedValues } }
      return { failure: { ...reason, key: choice.tag, isCertain: true } }
    }
  }
}

/** The keys, in quotes, if each form only requires one key and the value has none of those keys. */
function missingAlternativesOf (forms: Form[], { value, mayHaveLost }: Submitted): string[] | undefined {
  const isOneKey = ({ members, required }: Form): boolean => required.length === 1 && members.size === 0
  if (!isRecord(value) || !forms.every(isOneKey)) return undefined
  const keys = [...new Set(forms.flatMap(({ required }) => required))]
  const isMissing = (key: string): boolean => !Object.hasOwn(value, key) && mayHaveLost?.(key) !== true
  return keys.length > 1 && keys.every(isMissing) ? keys.map((key) => JSON.stringify(key)) : undefined
}

/** If Ajv may have removed keys, the choice is used only if it is the same with and without those keys. */
function chooseAmong (forms: BranchForm[], submitted: Submitted, route: RouteSchema): Choice {
  const choose = (lostKeys: string[]): Choice => chooseBranch(toCandidates(forms, submitted, lostKeys, route))
  const { value, mayHaveLost } = submitted
  const choice = choose([])
  if (mayHaveLost === undefined || choice.kind === 'several may fit') return choice
  const required = new Set(forms.flatMap((form) => form.required))
  const lostKeys = [...required].filter((key) => valueAt(value, [key]) === undefined && mayHaveLost(key))
  return lostKeys.length === 0 || isDeepStrictEqual(choice, choose(lostKeys)) ? choice : { kind: 'several may fit' }
}

/** No form accepts the value, so each form has literals or types that can be listed. */
function listForms (forms: Form[]): Reason['params'] {
  const isNull = ({ literals }: Form): boolean => isDeepStrictEqual(literals, [null])
  const literals = forms.flatMap((form) => isNull(form) ? [] : form.literals ?? [])
  const types = forms.flatMap((form) => isNull(form) ? 'null' : form.literals === undefined ? form.types! : [])
  return unionParams(literals, types)
}
