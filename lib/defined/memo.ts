import { cached } from '../util/cache'

/**
 * Keeps results while one value is filtered. Each branch of a recursive union looks at the same nested objects, and
 * computing their results again would take exponential time.
 */
export class Memo {
  private results: Map<object, Map<object, unknown>> | undefined

  /** The result that belongs to `owner` and `value`. It is computed only once if the value is an object. */
  get<Result> (owner: object, value: unknown, compute: () => Result): Result {
    if (typeof value !== 'object' || value === null) return compute()
    this.results ??= new Map()
    return cached(cached(this.results, owner, () => new Map()), value, compute) as Result
  }

  /** The app may change its objects before it passes them again. */
  clear (): void {
    this.results = undefined
  }
}
