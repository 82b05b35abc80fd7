import type { Input } from '../failure'

// Finding a union's branch costs far more than reporting it, and one body can contain a hundred thousand unions.
const STEPS_PER_REQUEST = 2000

/** No search goes deeper into a value, so that the call stack cannot overflow. No `pointer` has this many keys. */
export const MAX_DEPTH = 600

/**
 * Subtracts steps from the request's budget for unions. Returns false if the budget is used up.
 * Then a union is reported as one entry.
 */
export function spend (input: Input, steps: number): boolean {
  input.stepsSpentOnUnions = (input.stepsSpentOnUnions ?? 0) + steps
  return input.stepsSpentOnUnions <= STEPS_PER_REQUEST
}

/** Following a path through the schema costs one step for every eight keys, so a path of usual length is free. */
export function spendOnPath (input: Input, keys: string[]): boolean {
  return spend(input, Math.floor(keys.length / 8))
}
