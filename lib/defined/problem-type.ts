import type { MatchedProblem } from '../client/received-problem'
import type { Bundle } from '../json-schema/bundle'
import type { kDefinition } from '../problem/brands'
import type { ProblemDocument } from '../problem/document'
import type { Problem } from '../problem/problem'
import type { ProblemOptions } from '../problem/problem-options'
import type { StaticType } from './static-type'

/** A JSON Schema for an object, written by hand or with TypeBox 0.34 or 1.x. */
interface JsonObjectSchema {
  type: 'object'
  properties: object
}

/** A schema of an object that can give its JSON Schema, as those of Zod 4 and ArkType can. */
export interface StandardJsonSchema {
  readonly '~standard': {
    readonly types?: { readonly output: object } | undefined
    readonly jsonSchema: { readonly output: (options: { readonly target: 'draft-07' }) => object }
  }
}

export type ExtensionsSchema = JsonObjectSchema | StandardJsonSchema

export type NoExtensions = { type: 'object', properties: {} }

export type ExtensionsOf<Members extends ExtensionsSchema> = Members extends StandardJsonSchema
  ? NonNullable<Members['~standard']['types']>['output']
  : Extract<StaticType<Members>, object>

/** What `defineProblem` takes. */
export interface ProblemDefinition<
  Members extends ExtensionsSchema = NoExtensions, Status extends number = number, Type extends string = string
> {
  /** The URI reference that names the type. Clients compare it, so it must never change. */
  type: Type
  /** A short summary, the same for every problem of the type. */
  title: string
  /** An integer from 400 to 599. */
  status: Status
  /** The name of the class and of its OpenAPI component. Default: the last segment of `type`, in PascalCase. */
  name?: string | undefined
  /** For documentation: what happened, and what a client can do about it. */
  description?: string | undefined
  /** A stable string for programs to branch on. */
  code?: string | undefined
  /** The members that the type adds. Nothing that is not declared here leaves the server. */
  extensions?: Members | undefined
  /** The default `detail`. */
  detail?: string | ((extensions: NoInfer<ExtensionsOf<Members>>) => string) | undefined
  /** Extension values for documentation. Default: one that is made from the schema. */
  examples?: ReadonlyArray<NoInfer<ExtensionsOf<Members>>> | undefined
}

/** The data about a type that OpenAPI and the type pages need. */
export interface Definition {
  name: string
  type: string
  title: string
  status: number
  description: string | undefined
  code: string | undefined
  /** The schema of the extensions. */
  bundle: Bundle
  examples: ProblemDocument[]
}

/** What one occurrence of a defined type can add. */
export interface OccurrenceOptions extends Pick<
  ProblemOptions,
  'instance' | 'headers' | 'retryAfter' | 'cause' | 'expose'
> {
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
   * Whether a received document has this type, and extensions that match its schema.
   * A relative type is resolved in the same way as in `readProblem`.
   */
  readonly matches: (document: unknown) => document is MatchedProblem<Extensions>
}
