import { kDefinition, kMisfits, kReceivedFrom } from '../brands'
import type { ProblemDocument } from '../document'
import { Problem } from '../problem'
import type { ProblemOptions } from '../problem-options'
import type { ReceivedProblem } from '../received-problem'
import { read, readString } from '../untrusted'
import { resolveType } from '../uri'
import { AN_OBJECT, check } from '../wrong-value'
import {
  checkDefinition, type Definition, type ExtensionsOf, type ExtensionsSchema, type NoExtensions, type ProblemDefinition
} from './definition'
import { sampleOf } from './sample'

/** What one occurrence of a defined type can add. */
export interface OccurrenceOptions extends Pick<ProblemOptions, 'instance' | 'headers' | 'retryAfter' | 'cause' | 'expose'> {
  /** Replaces the definition's `detail`. */
  detail?: string | undefined
}

/** Any class that `defineProblem` returned, as routes and type pages list them. */
export interface AnyProblemType {
  /** The name of the class and of its OpenAPI component. */
  readonly name: string
  /** The URI reference that names the type. */
  readonly type: string
  /** A short summary of the type. */
  readonly title: string
  /** The HTTP status of its problems. */
  readonly status: number
  readonly [kDefinition]: Definition
}

/** The class that `defineProblem` returns. */
export interface ProblemType<Extensions extends object, Status extends number = number, Type extends string = string>
  extends AnyProblemType {
  new (...args: {} extends Extensions
    ? [extensions?: keyof Extensions extends never ? Record<string, never> : Extensions, options?: OccurrenceOptions]
    : [extensions: Extensions, options?: OccurrenceOptions]
  ): Problem<Extensions> & { readonly type: Type, readonly status: Status }
  readonly type: Type
  readonly status: Status
  /**
   * Whether a received document has this type, and extensions that fit its schema.
   * A relative type is resolved as `readProblem` resolves it.
   */
  readonly matches: (document: unknown) => document is ReceivedProblem & Extensions
}

/**
 * Defines a problem type once, for throwing, for OpenAPI and for clients. A bad definition throws here.
 *
 * @example
 * const OutOfCredit = defineProblem({
 *   type: 'https://example.com/problems/out-of-credit',
 *   title: 'You do not have enough credit.',
 *   status: 403,
 *   extensions: Type.Object({ balance: Type.Number() }),
 *   detail: ({ balance }) => `Your balance is ${balance}.`
 * })
 * throw new OutOfCredit({ balance: 30 })
 */
export function defineProblem<
  const Members extends ExtensionsSchema = NoExtensions, Status extends number = number, Type extends string = string
> (definition: ProblemDefinition<Members, Status, Type>): ProblemType<ExtensionsOf<Members>, Status, Type>
export function defineProblem (given: ProblemDefinition<ExtensionsSchema>): AnyProblemType {
  const { sift, ...definition } = checkDefinition(given)
  const { name, type, title, status, code, bundle } = definition

  function detailFor (values: object, misfits: string[]): string | undefined {
    try {
      const detail = typeof given.detail === 'function' ? given.detail(values) : given.detail
      if (detail === undefined || typeof detail === 'string') return detail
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
