/** The type of a problem whose status says it all. */
export const BLANK_TYPE = 'about:blank'

export const PROBLEM_JSON = 'application/problem+json'
export const PROBLEM_JSON_UTF8 = `${PROBLEM_JSON}; charset=utf-8`
