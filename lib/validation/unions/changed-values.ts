import type { RouteSchema } from '../../json-schema/route-schema'
import type { Schema } from '../../json-schema/schema'
import { stepsToDeclared } from '../../json-schema/walk'
import { isRecord } from '../../util/record'
import { read } from '../../util/safe-read'
import type { AjvIssue } from '../adapters/ajv-issue'
import type { Input } from '../failure'
import { belongsTo } from './belongs-to'
import { followEveryBranch } from './follow-unions'
import { typesOf } from './forms'
import type { Place } from './place'
import type { Placed } from './placed-schema'

// Fastify's Ajv changes the value for each branch that it tries: it deletes the keys that the branch does not know,
// and converts scalars to the branch's types. A later branch then refuses what the client never sent.

/** What the route's Ajv does to a value. */
interface Changes {
  removesIfClosed: boolean
  removesIfOpen: boolean
  /** With `allErrors`, a schema goes on to remove keys after it has missed a required one. */
  removesAfterFailure: boolean
  convertsNull: boolean
}

// What one conversion makes of `null`, or two. A value that has been removed since may have been anything.
const FORMS_OF_NULL: unknown[] = ['', 0, false, '0', 'false', undefined]

const changesByRoute = new WeakMap<RouteSchema, Changes>()

/** Whether one of these schemas may have deleted the key from the value. `issues` are those at the value. */
export function mayHaveRemoved (
  schemas: Placed[],
  key: string,
  value: unknown,
  issues: AjvIssue[],
  input: Input
): boolean {
  return schemas.some((placed) => {
    const { schema } = placed
    if (typeof schema !== 'object' || !isRecord(value) || stepsToDeclared(schema, key).length > 0) return false
    const { removesIfClosed, removesIfOpen, removesAfterFailure } = changesOf(input)
    const removes = schema.additionalProperties === false ? removesIfClosed : removesIfOpen && 'properties' in schema
    if (!removes) return false

    const hasStopped = !removesAfterFailure &&
      issues.some((issue) => issue.keyword === 'required' && belongsTo(issue, placed))
    // Had it removed keys, it would have left none that it does not know.
    return !hasStopped && Object.keys(value).every((other) => stepsToDeclared(schema, other).length > 0)
  })
}

/** Whether the value may be a `null` that is allowed here, and that an earlier branch has converted. */
export function mayHaveBeenNull ({ value, schemas, rivals }: Place, input: Input): boolean {
  if (!FORMS_OF_NULL.includes(value)) return false
  const ownTypesOf = ({ schema }: Placed): string[] => typesOf([schema]) ?? []
  const isConverting = (types: string[]): boolean =>
    !types.includes('null') && types.some((type) => type !== 'object')
  return followEveryBranch(schemas, input.schema).some((placed) => ownTypesOf(placed).includes('null')) &&
    rivals.earlier().map(ownTypesOf).some(isConverting) &&
    changesOf(input).convertsNull
}

/** Fastify does not show Ajv's options, so this tries them out. */
function changesOf ({ schema: route, compile }: Input): Changes {
  function validated (keywords: Schema): object {
    const value = { text: null, unknown: 1 }
    compile!({ type: 'object', properties: { text: { type: 'string' }, absent: {} }, ...keywords })?.(value)
    return value
  }
  if (!changesByRoute.has(route!)) {
    const open = validated({})
    changesByRoute.set(route!, {
      removesIfClosed: !('unknown' in validated({ additionalProperties: false })),
      removesIfOpen: !('unknown' in open),
      removesAfterFailure: !('unknown' in validated({ additionalProperties: false, required: ['absent'] })),
      convertsNull: read(open, 'text') !== null
    })
  }
  return changesByRoute.get(route!)!
}
