export { problemResponses } from './responses'
export { ProblemSchema, problemSchema, ValidationProblemSchema } from './schemas'
export type { DocumentOf, Typed, ValidationProblemDocument } from './schemas'
export { transformProblems } from './transform-problems'
