import { cached } from '../../util/cache'
import type { Input } from '../failure'
import { MAX_DEPTH } from '../unions/budget'

/** The path of an issue, and whether the request has a value at that path. */
interface Location {
  keys: string[]
  isPresent: boolean
}

// With keys such as `a`, `a/a` and `a/a/a` at every level, one path could be split in thousands of ways.
const MAX_LOOKUPS_OF_KEYS_WITH_SLASH = 50

/**
 * The Zod provider joins keys with `/` and escapes nothing, so `/a/b` may be one key or two.
 * The submitted data tells which. What is left after the longest match is the one key that is missing.
 */
export function locate (fullPath: string, input: Input): Location {
  let lookupsLeft = MAX_LOOKUPS_OF_KEYS_WITH_SLASH

  function * keysThatBegin (path: string, data: object): Generator<string> {
    const first = path.split('/', 1)[0]!
    if (Object.hasOwn(data, first)) yield first
    if (first === path) return
    for (const length of lengthsOfKeysWithSlash(data, input)) {
      if (length > path.length || lookupsLeft === 0) return
      if (length <= first.length || (length < path.length && path[length] !== '/')) continue
      lookupsLeft--
      if (Object.hasOwn(data, path.slice(0, length))) yield path.slice(0, length)
    }
  }

  function locateIn (data: unknown, path: string, depth: number): Location {
    const isLeaf = path === '' || typeof data !== 'object' || data === null
    if (isLeaf || depth === MAX_DEPTH) return { keys: path.split('/').slice(1), isPresent: true }

    const rest = path.slice(1)
    let missing: Location | undefined
    for (const key of keysThatBegin(rest, data)) {
      const below = locateIn(data[key as keyof object], rest.slice(key.length), depth + 1)
      below.keys.unshift(key)
      if (below.isPresent) return below
      if (missing === undefined || below.keys.at(-1)!.length < missing.keys.at(-1)!.length) missing = below
    }
    return missing ?? { keys: [rest], isPresent: false }
  }

  return locateIn(input.data, fullPath, 0)
}

/** The lengths of the object's keys that contain a slash, shortest first. */
function lengthsOfKeysWithSlash (object: object, input: Input): number[] {
  input.slashKeyLengthsByObject ??= new Map()
  return cached(input.slashKeyLengthsByObject, object, () => {
    const lengths = Object.keys(object).filter((key) => key.includes('/')).map(({ length }) => length)
    return [...new Set(lengths)].sort((a, b) => a - b)
  })
}
