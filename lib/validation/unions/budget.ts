import type { Input } from '../failure'

// Finding a union's branch costs far more than reporting it, and one body can hold a hundred thousand unions.
const STEPS_PER_REQUEST = 2000

const stepsLeft = new WeakMap<Input, number>()

/** Takes steps from what a request may spend on its unions. False if too few were left, so a union is one entry. */
export function spend (input: Input, steps: number): boolean {
  const left = (stepsLeft.get(input) ?? STEPS_PER_REQUEST) - steps
  stepsLeft.set(input, left)
  return left >= 0
}
