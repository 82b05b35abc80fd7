import { cached } from '../../util/cache'
import { read } from '../../util/safe-read'

// A getter in a recursive schema may build new schemas on each call, each with more getters, without end.
const MAX_CALLS = 200

// Zod keeps some of what a getter has built. If that were free to read, each request could build some more.
const calledByPlugin = new WeakSet<object>()

/** Runs the getters of a Zod schema, such as that of `z.lazy`, within the budget of one validation. */
export class GetterBudget {
  /** True once a call has been refused. From then on, what is read from the schema may be incomplete. */
  isExceeded = false
  private calls = 0
  private readonly results = new Map<object, unknown>()

  /**
   * Calls `get` at most once for each owner. Returns `undefined` if the budget does not allow the call.
   *
   * @param isBuilt True if Zod already has the result. Then the call is free.
   */
  call (owner: object, isBuilt: boolean, get: () => unknown): unknown {
    return cached(this.results, owner, () => {
      if (isBuilt && !calledByPlugin.has(owner)) return get()
      if (++this.calls > MAX_CALLS) {
        this.isExceeded = true
        return undefined
      }
      calledByPlugin.add(owner)
      return get()
    })
  }
}

/** Whether the object has its own value for the key, and not a getter. */
export function hasValue (object: unknown, key: string): boolean {
  return read(Object.getOwnPropertyDescriptor(Object(object), key), 'value') !== undefined
}
