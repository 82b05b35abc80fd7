import { kDefinition, kMisfits, kReceivedFrom } from '../brands'
import type { ProblemDocument } from '../document'
import { Problem } from '../problem'
import { read, readString } from '../untrusted'
import { resolveType } from '../uri'
import { AN_OBJECT, check } from '../wrong-value'
import { checkDefinition } from './check-definition'
import type { AnyProblemType, Definition, ExtensionsSchema, OccurrenceOptions, ProblemDefinition } from './problem-type'
import { sampleOf } from './sample'

export function createType (given: ProblemDefinition<ExtensionsSchema>): AnyProblemType {
  const { sift, ...definition } = checkDefinition(given)
  const { name, type, title, status, code, bundle } = definition

  function detailFor (values: object, misfits: string[]): string | undefined {
    try {
      const detail = typeof given.detail === 'function' ? given.detail(values) : given.detail
      if (detail === undefined || typeof detail === 'string') return detail
      // An unhandled rejection would end the process.
      Promise.resolve(detail).catch(() => {})
      misfits.push('the detail function did not return a string')
    } catch (error) {
      misfits.push(`the detail function threw: ${readString(error, 'message')}`)
    }
    return undefined
  }

  class Defined extends Problem {
    static readonly type = type
    static readonly title = title
    static readonly status = status
    static readonly [kDefinition]: Definition = { ...definition, examples: [] }

    readonly [kMisfits]: string[]

    constructor (values: object = {}, options: OccurrenceOptions = {}) {
      check('options', options, AN_OBJECT)
      const { detail, instance, headers, retryAfter, cause, expose } = options
      const { members: extensions, misfits } = sift(values)
      super(status, detail ?? detailFor(values, misfits), { type, title, code, extensions, instance, headers, retryAfter, cause, expose })
      this[kMisfits] = misfits
    }

    static matches (document: unknown): boolean {
      const received = readString(document, 'type')
      if (received === undefined) return false
      const base = read(document, kReceivedFrom) as string | undefined ?? received
      return (received === type || received === resolveType(type, base)) && sift(document).misfits.length === 0
    }
  }

  function exampleOf (values: unknown, index: number): ProblemDocument[] {
    const problem = new Defined(values as object)
    if (problem[kMisfits].length === 0) return [problem.toJSON()]
    if (given.examples === undefined) return []
    throw new TypeError(`fastify-problem-json: definition.examples[${index}] does not fit: ${problem[kMisfits].join('; ')}`)
  }

  Object.defineProperty(Defined, 'name', { value: name })
  Object.defineProperty(Defined.prototype, 'name', { value: name, writable: true, configurable: true })
  Defined[kDefinition].examples = (given.examples ?? [sampleOf(bundle.root, bundle)]).flatMap(exampleOf)
  return Defined
}
