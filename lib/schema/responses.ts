import { checkDeclared, type DeclaredProblem, definitionOf } from '../defined/declared'
import type { Definition } from '../defined/problem-type'
import type { Schema } from '../json-schema/schema'
import { kDeclared, kDefinition } from '../problem/brands'
import { BLANK_TYPE, PROBLEM_JSON } from '../problem/constants'
import { byStatus, descriptionOf, examplesOf } from './documentation'
import { toPortableSchema } from './openapi-dialect'
import { definedSchema, type DocumentOf, inlineReferences, ProblemSchema, type Typed, withType } from './schemas'
import { Type } from './typebox'

type StatusOf<Entry> = Entry extends { status: infer Status extends number } ? Status : Entry & number

type WithStatus<Entry, Status> = Entry extends unknown ? StatusOf<Entry> extends Status ? Entry : never : never

/**
 * An entry of `problemResponses`.
 * Fastify types `reply.code(404).send()` from the entry, and a handler's result from the schema in its `content`.
 */
export type ProblemResponse<Document> = Typed<Document> & {
  description: string
  content: { [PROBLEM_JSON]: { schema: Typed<Document> } }
}

type Responses<Entry> = { [Status in StatusOf<Entry>]: ProblemResponse<DocumentOf<WithStatus<Entry, Status>>> }

/**
 * Entries for a route's `schema.response`: one for each status, under `application/problem+json`.
 * The Zod provider refuses JSON Schema there, so use `config.problems` with it.
 *
 * @example
 * schema: { response: { 200: Order, ...problemResponses(OutOfCredit, 404) } }
 */
export function problemResponses<const List extends readonly DeclaredProblem[]> (
  ...typesOrStatuses: List
): Responses<List[number]> {
  checkDeclared('the arguments of problemResponses', typesOrStatuses)
  const entries = [...byStatus(typesOrStatuses)].map(([status, declared]) => {
    const definitions = declared.map(definitionOf)
    const media = { schema: schemaOf(declared), examples: examplesOf(definitions) }
    return [
      status,
      { description: descriptionOf(definitions), content: { [PROBLEM_JSON]: media }, [kDeclared]: declared }
    ]
  })
  return Object.fromEntries(entries)
}

function schemaOf (declared: DeclaredProblem[]): Schema {
  const plain = declared.length === 1 ? ProblemSchema : withType(ProblemSchema, BLANK_TYPE)
  return Type.Union(declared.map((one) => typeof one === 'number' ? plain : portableSchemaOf(one[kDefinition])))
}

function portableSchemaOf (definition: Definition): Schema {
  return definedSchema(definition, toPortableSchema(inlineReferences(definition.bundle.root, definition.bundle)))
}
