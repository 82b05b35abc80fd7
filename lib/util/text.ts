const BEYOND_PRINTABLE_ASCII = /[^ -~]/

/** A character that would break or reorder a line of text. */
export const CONTROL_CHARACTER = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu

/** Cuts text to at most `limit` UTF-16 units, never inside a surrogate pair. */
export function truncate (text: string, limit: number): string {
  if (text.length <= limit) return text
  const kept = text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')
  return `${kept}…`
}

/** Replaces control characters and lone surrogates with spaces. JSON would need six bytes for each of them. */
export function oneLine (text: string): string {
  return BEYOND_PRINTABLE_ASCII.test(text) ? text.replace(/[\p{Cc}\p{Cs}]/gu, ' ') : text
}

/** A pattern that matches wherever one of the given patterns does. */
export function anyPattern (...patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join('|'))
}

/** The source of a regular expression that was written out with its slashes and flags. */
export function patternSource (pattern: unknown): string {
  return String(pattern).replace(/^\/|\/\w*$/g, '')
}

/** The source of a regular expression that matches just this text. */
export function escapePattern (text: unknown): string {
  return String(text).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}
