/** `text/html` from `Text/HTML; charset=utf-8`. */
export function mediaTypeOf (contentType: unknown): string {
  return typeof contentType === 'string' ? contentType.split(';', 1)[0]!.trim().toLowerCase() : ''
}
