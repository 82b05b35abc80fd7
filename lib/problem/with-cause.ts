import { Problem } from './problem'

type Method = (...args: unknown[]) => unknown

/**
 * Returns the error with this cause, unless it already has one.
 * It makes a copy, since the app may hand out the same error every time.
 */
export function withCause<Given extends Error> (error: Given, cause: unknown): Given {
  if (error.cause !== undefined || error === cause) return error
  const copy = new Error(error.message, { cause })
  copy.stack = error.stack
  return Object.defineProperties(Object.setPrototypeOf(copy, Object.getPrototypeOf(error)), {
    ...classMembersOf(Object.getPrototypeOf(error), error),
    ...Object.getOwnPropertyDescriptors<Error>(error),
    ...Object.getOwnPropertyDescriptors(copy)
  })
}

/** A copy has no `#private` fields. So a getter or method that throws on the copy is called on the original. */
function classMembersOf (prototype: object | null, original: Error): PropertyDescriptorMap {
  // `Problem` has no private fields, and wrapping its methods would double the cost of every mapped error.
  if (prototype === null || prototype === Error.prototype || prototype === Problem.prototype) return {}
  const withFallback = (method: Method): Method => function (this: unknown, ...args) {
    try {
      return method.apply(this, args)
    } catch {
      return method.apply(original, args)
    }
  }
  const members = classMembersOf(Object.getPrototypeOf(prototype), original)
  for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    const kind = member.get === undefined ? 'value' : 'get'
    // The getters and methods of a `class` are not enumerable. Any other member hides an inherited one of its name.
    const isOfClass = typeof member[kind] === 'function' && member.enumerable === false && name !== 'constructor'
    if (isOfClass) members[name] = { ...member, [kind]: withFallback(member[kind]) }
    else delete members[name]
  }
  return members
}
