import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import type { Reason } from '../failure'

/**
 * The values and types that the schema allows at the keys, if it allows both.
 * `undefined` below a union of objects, where it is not known which of them applies.
 */
export function formsAt (schema: unknown, keys: string[]): Reason['params'] {
  let branches = branchesOf(read(schema, 'json'))
  for (const key of keys) {
    const parents = branches.filter((branch) => isRecord(branch) && !('unit' in branch))
    branches = parents.length === 1 ? branchesOf(childOf(parents[0] as Record<string, unknown>, key)) : []
  }
  const units = branches.filter((branch) => isRecord(branch) && 'unit' in branch)
  const type = [...new Set(branches.filter((branch) => !units.includes(branch)).map(typeNameOf))]
  return type.length === 0 ? undefined : { allowedValues: units.map((branch) => read(branch, 'unit')), type }
}

function branchesOf (json: unknown): unknown[] {
  return [read(json, 'branches') ?? json ?? []].flat()
}

function childOf ({ required = [], optional = [], sequence }: Record<string, unknown>, key: string): unknown {
  const member = [required, optional].flat().find((entry) => read(entry, 'key') === key)
  return member === undefined ? sequence : read(member, 'value')
}

function typeNameOf (branch: unknown): string {
  const name = read(branch, 'proto') ?? read(branch, 'domain') ?? branch
  return typeof name === 'string' ? name.toLowerCase() : 'another form'
}
