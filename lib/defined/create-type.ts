import { hasType } from '../client/has-type'
import { kDefinition, kViolations } from '../problem/brands'
import type { ProblemDocument } from '../problem/document'
import { Problem } from '../problem/problem'
import { AN_OBJECT, check } from '../util/check'
import { readString } from '../util/safe-read'
import { checkDefinition } from './check-definition'
import type { AnyProblemType, Definition, ExtensionsSchema, OccurrenceOptions, ProblemDefinition } from './problem-type'
import { sampleOf } from './sample'

export function createType (given: ProblemDefinition<ExtensionsSchema>): AnyProblemType {
  const { filterExtensions, ...definition } = checkDefinition(given)
  const { name, type, title, status, code, bundle } = definition

  function detailFor (values: object, violations: string[]): string | undefined {
    try {
      const detail = typeof given.detail === 'function' ? given.detail(values) : given.detail
      if (detail === undefined || typeof detail === 'string') return detail
      // An unhandled rejection would end the process.
      Promise.resolve(detail).catch(() => {})
      violations.push('the detail function did not return a string')
    } catch (error) {
      violations.push(`the detail function threw: ${readString(error, 'message')}`)
    }
    return undefined
  }

  class Defined extends Problem {
    static readonly type = type
    static readonly title = title
    static readonly status = status
    static readonly [kDefinition]: Definition = { ...definition, examples: [] }

    readonly [kViolations]: string[]

    constructor (values: object = {}, options: OccurrenceOptions = {}) {
      check('options', options, AN_OBJECT)
      const { detail, instance, headers, retryAfter, cause, expose } = options
      const { members: extensions, violations } = filterExtensions(values)
      const problemOptions = { type, title, code, extensions, instance, headers, retryAfter, cause, expose }
      super(status, detail ?? detailFor(values, violations), problemOptions)
      this[kViolations] = violations
    }

    static matches (document: unknown): boolean {
      return hasType(document, type) && filterExtensions(document).violations.length === 0
    }
  }

  function exampleOf (values: unknown, index: number): ProblemDocument[] {
    const problem = new Defined(values as object)
    const fits = problem[kViolations].length === 0
    // A generated example may miss any rule, and is then left out.
    if (given.examples === undefined) return fits && filterExtensions(values).meetsAllRules ? [problem.toJSON()] : []
    if (fits) return [problem.toJSON()]
    const reasons = problem[kViolations].join('; ')
    throw new TypeError(`fastify-problem-json: definition.examples[${index}] does not fit: ${reasons}`)
  }

  Object.defineProperty(Defined, 'name', { value: name })
  Object.defineProperty(Defined.prototype, 'name', { value: name, writable: true, configurable: true })
  Defined[kDefinition].examples = (given.examples ?? [sampleOf(bundle.root, bundle)]).flatMap(exampleOf)
  return Defined
}
