const BY_KEYWORD: Record<string, (bound: unknown) => string> = {
  required: () => 'is required',
  additionalProperties: () => 'is not allowed',
  unevaluatedProperties: () => 'is not allowed',
  propertyNames: () => 'is not an allowed name',
  anyOf: () => 'must match one of the allowed forms',
  oneOf: () => 'must match exactly one of the allowed forms',
  // The rest are Ajv's own words, which the other validators are brought in line with.
  type: (name) => `must be ${name}`,
  minimum: (limit) => `must be >= ${limit}`,
  maximum: (limit) => `must be <= ${limit}`,
  exclusiveMinimum: (limit) => `must be > ${limit}`,
  exclusiveMaximum: (limit) => `must be < ${limit}`,
  multipleOf: (factor) => `must be multiple of ${factor}`,
  minLength: (limit) => `must NOT have fewer than ${limit} characters`,
  maxLength: (limit) => `must NOT have more than ${limit} characters`,
  minItems: (limit) => `must NOT have fewer than ${limit} items`,
  maxItems: (limit) => `must NOT have more than ${limit} items`,
  minProperties: (limit) => `must NOT have fewer than ${limit} properties`,
  maxProperties: (limit) => `must NOT have more than ${limit} properties`,
  pattern: (pattern) => `must match pattern "${pattern}"`,
  format: (format) => `must match format "${format}"`
}

export function wordingOf (keyword: string, bound?: unknown): string | undefined {
  return Object.hasOwn(BY_KEYWORD, keyword) ? BY_KEYWORD[keyword]!(bound) : undefined
}

/** The values come from the schema, never from the request. */
export function allowedWording (values: unknown): string | undefined {
  if (!Array.isArray(values) || values.length === 0) return undefined
  const spelled = values.map((value) => typeof value === 'bigint' ? String(value) : JSON.stringify(value))
  return spelled.length === 1 ? `must be ${spelled[0]}` : `must be one of ${spelled.join(', ')}`
}
