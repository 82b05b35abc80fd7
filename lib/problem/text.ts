/** Cuts text to at most `limit` UTF-16 units, never inside a surrogate pair. */
export function clip (text: string, limit: number): string {
  return text.length <= limit ? text : `${text.slice(0, limit - 1).replace(/[\ud800-\udbff]$/, '')}…`
}

/** Without line breaks, terminal escapes or halves of characters, each of which JSON would spell in six bytes. */
export function oneLine (text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}]/gu, ' ')
}
