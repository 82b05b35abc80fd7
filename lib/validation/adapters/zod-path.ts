/** The path of an issue, and whether the request has a value at that path. */
interface Location {
  keys: string[]
  isPresent: boolean
}

/**
 * The Zod provider joins keys with `/` and escapes nothing, so `/a/b` may be one key or two.
 * The submitted data tells which. What is left after the longest match is the one key that is missing.
 */
export function locate (path: string, data: unknown): Location {
  if (path === '') return { keys: [], isPresent: true }
  if (typeof data !== 'object' || data === null) return { keys: path.split('/').slice(1), isPresent: true }

  const rest = path.slice(1)
  let missing: Location | undefined
  for (const key of keysThatBegin(rest, data)) {
    const below = locate(rest.slice(key.length), data[key as keyof object])
    below.keys.unshift(key)
    if (below.isPresent) return below
    if (missing === undefined || below.keys.at(-1)!.length < missing.keys.at(-1)!.length) missing = below
  }
  return missing ?? { keys: [rest], isPresent: false }
}

function * keysThatBegin (path: string, data: object): Generator<string> {
  const first = path.split('/', 1)[0]!
  if (Object.hasOwn(data, first)) yield first
  if (first === path) return
  for (const key of Object.keys(data)) {
    if (key !== first && path.startsWith(key) && (key.length === path.length || path[key.length] === '/')) yield key
  }
}
