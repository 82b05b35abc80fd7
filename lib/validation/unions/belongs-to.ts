import { isDeepStrictEqual } from 'node:util'
import type { Subschema } from '../../defined/json-schema'
import { read } from '../../util/safe-read'
import { type AjvIssue, originalsOf } from '../adapters/ajv-issue'
import { declaredSchemas } from './schema-walk'

// The parameter in which Ajv repeats the value of a keyword.
const PARAM_BY_KEYWORD = new Map([
  ['const', 'allowedValue'], ['enum', 'allowedValues'], ['pattern', 'pattern'], ['format', 'format'],
  ['multipleOf', 'multipleOf']
])

/**
 * Whether this schema has the keyword that failed, with the same value. Then the issue is true of this schema,
 * whichever branch it came from. Its `schemaPath` cannot tell, since a `$ref` starts a path of its own.
 */
export function belongsTo (issue: AjvIssue, schema: Subschema): boolean {
  const { keyword = '', params } = issue
  if (typeof schema === 'boolean') return !schema && keyword === 'false schema'

  // ajv-errors has replaced these with one message.
  const originals = originalsOf(issue).filter(({ instancePath }) => instancePath === issue.instancePath)
  if (originals.length > 0) return originals.some((original) => belongsTo(original, schema))

  const value = schema[keyword]
  if (value === undefined) return false
  if (read(value, '$data') !== undefined) return true
  switch (keyword) {
    case 'type':
      return [value].flat().every((type) => [params.type].flat().includes(type))
    case 'required':
      return (value as unknown[]).includes(params.missingProperty)
    case 'additionalProperties':
      return value === false && declaredSchemas(schema, String(params.additionalProperty)).length === 0
    default: {
      const param = PARAM_BY_KEYWORD.get(keyword)
      if (param !== undefined) return isDeepStrictEqual(value, params[param])
      return typeof value !== 'number' || params.limit === undefined || params.limit === value
    }
  }
}
