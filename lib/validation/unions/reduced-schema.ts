import { mapSchema, type Schema } from '../../json-schema/schema'

// These functions copy a TypeBox schema, so that a part of its rules can be checked alone.

const KIND = Symbol.for('TypeBox.Kind')
// The schema that TypeBox 0.34 and 1.x both read as "anything".
const ANYTHING: Schema = { [KIND]: 'Unknown' }

export function withoutUnions (schema: Schema): Schema {
  return mapSchema(schema, (copy, original) => {
    if (copy.anyOf !== undefined || copy.$ref !== undefined) return ANYTHING
    // Under `not`, "anything" would refuse every value.
    return original.not === undefined ? withHiddenMembers(copy, original) : original
  })
}

/** Leaves out the unions, and every rule that may run a pattern or a format. */
export function withoutPatterns (schema: Schema): Schema {
  return mapSchema(withoutUnions(schema), (copy, original) => {
    if (Reflect.get(copy, KIND) === 'Not') return ANYTHING
    // A looser schema under `not`, `if`, `oneOf` or `maxContains` could reject a valid value, so they are left out.
    const { pattern, format, not, if: condition, oneOf, contains, minContains, maxContains, ...rest } = copy
    const isText = copy.type === 'string' || copy.type === 'RegExp'
    return withHiddenMembers(isText ? { ...rest, [KIND]: 'String', type: 'string' } : rest, original)
  })
}

/** TypeBox 1.x converts a query by members that a spread does not copy. */
function withHiddenMembers (copy: Schema, original: Schema): Schema {
  const members = Object.entries(Object.getOwnPropertyDescriptors(original))
  return Object.defineProperties(copy, Object.fromEntries(members.filter(([, { enumerable }]) => !enumerable)))
}
