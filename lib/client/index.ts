export { fieldErrors } from './field-errors'
export { hasType } from './has-type'
export { readProblem } from './read-problem'
export type { ReceivedProblem } from './received-problem'
