// These are registered symbols, so that two installed copies of this package recognise each other's values.

/** On every problem. */
export const kProblem: unique symbol = Symbol.for('fastify-problem-json.problem')

/** On a problem of a defined type: the ways in which its extensions violate their schema. */
export const kViolations: unique symbol = Symbol.for('fastify-problem-json.misfits')

/** On a defined type: its definition. */
export const kDefinition: unique symbol = Symbol.for('fastify-problem-json.definition')

/** On an entry of `problemResponses`: the types and statuses that it stands for. */
export const kDeclared: unique symbol = Symbol.for('fastify-problem-json.declared')

/** On a document from `readProblem`: the URL that it came from. */
export const kReceivedFrom: unique symbol = Symbol.for('fastify-problem-json.receivedFrom')

/** On a document from `readProblem`: its `type` before it was resolved. */
export const kSentType: unique symbol = Symbol.for('fastify-problem-json.sentType')

/** On a document from `readProblem`: the status of its response. */
export const kReceivedStatus: unique symbol = Symbol.for('fastify-problem-json.receivedStatus')

/** On an error from `validationError`: the issues that it was made from. */
export const kIssues: unique symbol = Symbol.for('fastify-problem-json.issues')

/** On a Fastify instance: `reportProblem` with the options of the nearest registration. */
export const kReport: unique symbol = Symbol.for('fastify-problem-json.report')
