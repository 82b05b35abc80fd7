import { valueAt } from '../../util/json-pointer'
import { read } from '../../util/safe-read'

/**
 * Whether the schema at the keys may take a limit from the request. With `min(ref('start'))`, an issue contains the
 * submitted `start` as if it were a limit of the schema. The schemas that `when` and `lazy` build cannot be inspected.
 */
export function mayHaveReference (schema: unknown, [key, ...rest]: string[]): boolean {
  const tests = read(schema, 'tests')
  if (!Array.isArray(tests) || read(read(schema, 'conditions'), 'length') !== 0) return true
  if (key === undefined) {
    return tests.some((test) => Object.values(Object(test.OPTIONS?.params)).some((value) => read(value, '__isYupRef')))
  }
  const member = valueAt(read(schema, 'fields') ?? read(read(schema, 'spec'), 'types'), [key])
  return mayHaveReference(member ?? read(schema, 'innerType'), rest)
}
