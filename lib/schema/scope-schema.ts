import { sampleOf } from '../defined/sample'
import type { Schema } from '../json-schema/schema'
import { addMembers, type ProblemDocument } from '../problem/document'
import type { SpecOptions } from './route-annotation'
import { inlineReferences } from './schemas'

const TRACE_ID: Schema = { type: 'string', description: "The id of the request's trace." }
const DEBUG: Schema = { type: 'object', description: 'The hidden message, stack and causes.' }

/** A problem's schema, with what the options of the route's scope add to its documents. */
export function forScope (schema: Schema, options: SpecOptions | undefined): Schema {
  if (options === undefined) return schema
  const { members, exact } = options
  const extended = members === undefined ? schema : addOwnMembers(schema, inlineReferences(members.root, members))
  return exact ? toExact(extended, options) : extended
}

/** Keeps an example valid where `extend` adds required members. */
export function addSampleMembers (example: ProblemDocument, options: SpecOptions | undefined): void {
  const members = options?.members
  if (members !== undefined) addMembers(example, sampleOf(members.root, members) as object)
}

/** Generators turn `additionalProperties: true` into an index signature, which keeps a union from narrowing. */
export function withoutIndexSignature ({ additionalProperties, ...schema }: Schema): Schema {
  return schema
}

// As in a document, what `extend` adds replaces nothing.
function addOwnMembers (schema: Schema, { properties = {}, required = [] }: Schema): Schema {
  const isNew = (name: string): boolean => !Object.hasOwn(schema.properties!, name)
  const added = Object.entries(properties).filter(([name]) => isNew(name))
  return {
    ...schema,
    properties: { ...schema.properties, ...Object.fromEntries(added) },
    required: [...schema.required!, ...required.filter(isNew)]
  }
}

function toExact (schema: Schema, { requestId, traceId, debug }: SpecOptions): Schema {
  const properties = { ...schema.properties }
  if (!requestId) delete properties.requestId
  if (traceId) properties.traceId = TRACE_ID
  if (debug) properties.debug = DEBUG
  return withoutIndexSignature({ ...schema, properties })
}
