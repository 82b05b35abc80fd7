import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import problemJson, {
  type DeclaredProblem, declareProblems, defineProblem, type Problem, type ProblemDefinition, type ProblemFormat,
  type ProblemLogLevel, type ProblemTranslation, validationError, type ValidationIssue, type ValidationMessage,
  type ValidationParams
} from 'fastify-problem-json'
import { expect, test } from 'tstyche'

test('tables and functions for the options can be annotated', () => {
  const formats: ProblemFormat[] = ['json', 'html']
  const logLevelOf = ({ status }: Problem): ProblemLogLevel | undefined => status === 503 ? 'warn' : undefined
  const de: Record<number, ProblemTranslation> = { 404: { title: 'Nicht gefunden' } }
  const minLength = ({ limit }: ValidationParams): string => `needs ${limit} characters`
  const en: Record<string, ValidationMessage> = { required: 'is missing', minLength }
  const logErrorIf = (error: unknown): boolean => error instanceof RangeError
  const options = { formats, logLevelOf, logErrorIf, messages: { de }, validation: { messages: { en } } }
  expect(problemJson).type.toBeCallableWith(Fastify(), options)
  expect(problemJson).type.not.toBeCallableWith(Fastify(), { logErrorIf: async () => true })

  expect<ProblemFormat>().type.toBe<'json' | 'xml' | 'html' | 'text'>()
  expect<ProblemLogLevel>().type.not.toBeAssignableFrom('silent')
  expect<ProblemTranslation>().type.not.toBeAssignableFrom({ title: 1 })
  expect<ValidationMessage>().type.not.toBeAssignableFrom(() => 1)
})

test('the arguments of defineProblem, declareProblems and validationError can be annotated', () => {
  const extensions = Type.Object({ left: Type.Number() })
  const definition: ProblemDefinition<typeof extensions> = {
    type: '/stock', title: 'No stock', status: 409, extensions, detail: ({ left }) => left.toFixed()
  }
  const NoStock = defineProblem(definition)
  expect(new NoStock({ left: 1 }).extensions.left).type.toBe<number>()
  expect<ProblemDefinition>().type.not.toBeAssignableFrom({ type: '/a', status: 409 })

  const problems: DeclaredProblem[] = [NoStock, 404]
  expect(declareProblems).type.toBeCallableWith(Fastify(), problems)
  expect<DeclaredProblem>().type.not.toBeAssignableFrom('404')

  const issues: ValidationIssue[] = [{ path: ['items', 0], message: 'is taken', code: 'taken' }]
  expect(validationError(issues)).type.toBe<Error>()
  expect<ValidationIssue>().type.not.toBeAssignableFrom({ path: 'email' })
})
