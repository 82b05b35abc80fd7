const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
  '\r': '&#13;'
}

// XML 1.0 has no way to write the characters outside these ranges, not even as references.
const NEEDS_ESCAPE = /[&<>"']|[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu

/** Text for an element or a quoted attribute, in HTML or XML. */
export function escapeMarkup (text: string): string {
  return text.replace(NEEDS_ESCAPE, (character) => ENTITIES[character] ?? '\ufffd')
}
