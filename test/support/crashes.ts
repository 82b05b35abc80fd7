import { AsyncLocalStorage } from 'node:async_hooks'

/** Collects whatever would have ended the process, for the app that is running. */
export const crashesOfApp = new AsyncLocalStorage<string[]>()

export function recordCrashes (t) {
  for (const event of ['uncaughtException', 'unhandledRejection']) {
    const listeners = process.listeners(event)
    process.removeAllListeners(event).on(event, (error) => {
      if (crashesOfApp.getStore() === undefined) t.error(error)
      else crashesOfApp.getStore().push(String(error))
    })
    t.teardown(() => {
      process.removeAllListeners(event)
      for (const listener of listeners) process.on(event, listener)
    })
  }
}
