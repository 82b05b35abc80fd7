export const PROBLEM_JSON = 'application/problem+json'
export const PROBLEM_JSON_UTF8 = `${PROBLEM_JSON}; charset=utf-8`

/** `text/html` from `Text/HTML; charset=utf-8`. */
export function mediaTypeOf (contentType: unknown): string {
  return typeof contentType === 'string' ? contentType.split(';', 1)[0]!.trim().toLowerCase() : ''
}
