/** `text/html` from `Text/HTML; charset=utf-8`. */
export function mediaTypeOf (contentType: unknown): string {
  return typeof contentType === 'string' ? contentType.split(';', 1)[0]!.trim().toLowerCase() : ''
}

/** True for `application/json`, and for a type such as `application/problem+json`. */
export function isJsonType (mediaType: string): boolean {
  return /[/+]json$/.test(mediaType)
}
