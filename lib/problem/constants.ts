/** The type of a problem that has no meaning beyond its status. */
export const BLANK_TYPE = 'about:blank'

export const PROBLEM_JSON = 'application/problem+json'
export const PROBLEM_JSON_UTF8 = `${PROBLEM_JSON}; charset=utf-8`

/** Fastify's `code` for a request that fails its schema. */
export const VALIDATION_CODE = 'FST_ERR_VALIDATION'
