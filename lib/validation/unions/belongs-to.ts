import { isDeepStrictEqual } from 'node:util'
import type { Subschema } from '../../json-schema/schema'
import { stepsToDeclared } from '../../json-schema/walk'
import { read } from '../../util/safe-read'
import { type AjvIssue, originalsOf } from '../adapters/ajv-issue'
import { isAt, type SchemaWithPath } from './placed-schema'

// The parameter in which Ajv repeats the value of a keyword.
const PARAM_BY_KEYWORD = new Map([
  ['const', 'allowedValue'], ['enum', 'allowedValues'], ['pattern', 'pattern'], ['format', 'format'],
  ['multipleOf', 'multipleOf']
])

/** Whether the issue may have come from this schema. */
export function belongsTo (issue: AjvIssue, located: SchemaWithPath): boolean {
  // ajv-errors has replaced these with one message.
  const originals = originalsOf(issue).filter(({ instancePath }) => instancePath === issue.instancePath)
  if (originals.length > 0) return originals.some((original) => belongsTo(original, located))
  return isAt(issue, located) && hasFailedKeyword(issue, located.schema)
}

/**
 * Whether the schema has the issue's keyword with the same value.
 * The path is not enough, because it restarts after each `$ref`.
 */
function hasFailedKeyword ({ keyword = '', params }: AjvIssue, schema: Subschema): boolean {
  if (typeof schema === 'boolean') return !schema && keyword === 'false schema'
  const value = schema[keyword]
  if (value === undefined) return false
  if (read(value, '$data') !== undefined) return true
  switch (keyword) {
    case 'type':
      return [value].flat().every((type) => [params.type].flat().includes(type))
    case 'required':
      return (value as unknown[]).includes(params.missingProperty)
    case 'additionalProperties':
      return value === false && stepsToDeclared(schema, String(params.additionalProperty)).length === 0
    default: {
      const param = PARAM_BY_KEYWORD.get(keyword)
      if (param !== undefined) return isDeepStrictEqual(value, params[param])
      return typeof value !== 'number' || params.limit === undefined || params.limit === value
    }
  }
}
