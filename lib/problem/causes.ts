import { isError, isInstance, read } from '../util/safe-read'
import { tryOr } from '../util/try-or'

const MAX_LINKS = 8
const MAX_UNDERLYING = 32

/** The `cause` chain below a value, nearest first. */
export function causesOf (value: unknown): unknown[] {
  const causes: unknown[] = []
  let cause = read(value, 'cause')
  while (cause !== undefined && causes.length < MAX_LINKS) {
    const isCycle = cause === value || causes.includes(cause)
    if (isCycle) break
    causes.push(cause)
    cause = read(cause, 'cause')
  }
  return causes
}

/** Both errors of a `SuppressedError`, or the first of those that an error such as `AggregateError` lists. */
export function innerErrorsOf (value: unknown): unknown[] {
  // This checks the name, because Node 20 has no such class, and compilers add their own.
  if (read(value, 'name') === 'SuppressedError') {
    return [read(value, 'error'), read(value, 'suppressed')].filter((error) => error !== undefined)
  }
  const errors = read(value, 'errors')
  if (errors === undefined) return []
  const isAggregate = isInstance(value, AggregateError) || read(value, 'name') === 'AggregateError'
  const first = tryOr(() => Array.isArray(errors) ? [...errors.slice(0, MAX_LINKS)] : [], [])
  // Validators also use `errors`, for issues that contain submitted values.
  // So only real errors are taken from such a list.
  return isAggregate ? first : first.filter(isError)
}

/**
 * All errors behind a value: its `cause` chain, then each error that one of those lists, with its own `cause` chain.
 */
export function underlyingErrors (value: unknown, listedBy: typeof innerErrorsOf = innerErrorsOf): unknown[] {
  // The loop also visits the values that it adds. A set has no duplicates, so a cycle cannot make it endless.
  const found = new Set([value, ...causesOf(value)])
  for (const error of found) {
    if (found.size > MAX_UNDERLYING) break
    for (const inner of listedBy(error)) {
      for (const link of [inner, ...causesOf(inner)]) found.add(link)
    }
  }
  return [...found].slice(1)
}
