/** An issue as Ajv reports it. TypeBox's issues are converted to this shape. */
export interface AjvIssue {
  instancePath: string
  keyword?: string | undefined
  schemaPath?: string | undefined
  message?: string | undefined
  /** This package adds `key`, which is the member of the value that the issue is about. */
  params: Record<string, unknown>
}

export function isUnion ({ keyword }: AjvIssue): boolean {
  return keyword === 'anyOf' || keyword === 'oneOf'
}

export function isContains ({ keyword }: AjvIssue): boolean {
  return keyword === 'contains'
}

/** The issues that ajv-errors has replaced with the app's message. */
export function originalsOf ({ keyword, params }: AjvIssue): AjvIssue[] {
  return keyword === 'errorMessage' && Array.isArray(params.errors) ? params.errors : []
}
