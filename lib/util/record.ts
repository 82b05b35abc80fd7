import { tryOr } from './try-or'

export function isRecord (value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** An object literal or parsed JSON, also from another realm. */
export function isPlainObject (value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || Object.getPrototypeOf(prototype) === null
}

/** The value of a JSON text, or `undefined` if the text is not valid JSON. */
export function parseJson (text: string): unknown {
  return tryOr(() => JSON.parse(text), undefined)
}

/** The object in a JSON text, or `undefined` if the text contains anything else. */
export function parseRecord (text: string): Record<string, unknown> | undefined {
  const value = parseJson(text)
  return isRecord(value) ? value : undefined
}

export function findSymbol (owner: object, description: string): symbol | undefined {
  return Object.getOwnPropertySymbols(owner).find((key) => key.description === description)
}
