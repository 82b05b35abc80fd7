import { valueAt } from '../../util/json-pointer'
import { type Adapter, keysOfPath } from '../failure'
import { quotesValue } from '../submitted-values'

interface StandardIssue {
  message?: string
  path?: Iterable<unknown> | string
}

/** Reads any other library through what Standard Schema guarantees: a message and a path. */
export const standardSchemaAdapter: Adapter<StandardIssue> = {
  accepts: () => true,
  toFailureItems: (issues) => issues,
  read ({ message, path }, { data }) {
    const keys = keysOfPath(path)
    const value = valueAt(data, keys)
    const keyword = value === undefined && keys.length > 0 && data !== undefined ? 'required' : 'invalid'
    // It is unknown whether the app or the library wrote the message, so a message that repeats the value is dropped.
    return { keys, keyword, message: message === undefined || quotesValue(message, value) ? undefined : message }
  }
}
