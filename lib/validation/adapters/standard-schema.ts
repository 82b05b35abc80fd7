import { valueAt } from '../../util/json-pointer'
import { type Adapter, keysOfPath } from '../failure'
import { quotesValue } from '../submitted-values'

interface StandardIssue {
  message?: string
  path?: Iterable<unknown> | string
}

/** Any other library, by what Standard Schema promises: a message and a path. */
export const standardSchemaAdapter: Adapter<StandardIssue> = {
  accepts: () => true,
  separate: (issues) => issues,
  read ({ message, path }, { data }) {
    const keys = keysOfPath(path)
    const value = valueAt(data, keys)
    const keyword = value === undefined && keys.length > 0 && data !== undefined ? 'required' : 'invalid'
    // There is no telling who wrote the message, so one that repeats the value goes.
    return { keys, keyword, message: message === undefined || quotesValue(message, value) ? undefined : message }
  }
}
