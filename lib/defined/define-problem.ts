import type {
  AnyProblemType, ExtensionsOf, ExtensionsSchema, NoExtensions, ProblemDefinition, ProblemType
} from './problem-type'

/**
 * Defines a problem type once, for throwing, for OpenAPI and for clients. Throws at once if the definition is invalid.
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
export function defineProblem (definition: ProblemDefinition<ExtensionsSchema>): AnyProblemType {
  // This is loaded on demand, which saves an app without defined types the 9 ms that setting up Ajv takes.
  const { createType } = require('./create-type') as typeof import('./create-type')
  return createType(definition)
}
