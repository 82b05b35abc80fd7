import { isRecord } from '../../util/record'
import { admits, type Form } from './forms'

// The strings that Ajv converts to or from another scalar type.
const CONVERTIBLE_TEXT = /^(true|false|[-+\d.e\s]*)$/

/**
 * Returns the item of a list with one scalar, and any other value unchanged.
 * Ajv wraps and unwraps such an item as each branch requires.
 */
export function unwrap (value: unknown): unknown {
  const isWrapped = Array.isArray(value) && value.length === 1 && (typeof value[0] !== 'object' || value[0] === null)
  return isWrapped ? value[0] : value
}

/** Like `admits`, for a value that may have been converted since the client sent it. */
export function mayHaveAdmitted (form: Partial<Form>, value: unknown): boolean {
  const { literals, types } = form
  const scalar = unwrap(value)
  if (admits(form, value) || admits(form, scalar)) return true
  if (isRecord(scalar) || Array.isArray(scalar)) return false
  if (literals !== undefined) return literals.some((literal) => !isRecord(literal) && `${literal}` === `${scalar}`)
  const isConvertible = typeof scalar !== 'string' || CONVERTIBLE_TEXT.test(scalar)
  return types!.some((type) => type === 'array' || (type !== 'object' && isConvertible))
}
