import type { FastifyInstance } from 'fastify'
import { read } from '../util/safe-read'

// Any other decorator with the same name overrides these, whether it is added earlier or later.
// Those of @fastify/sensible are an example.
// Fastify cannot remove a decorator, so `decorate` and `decorateReply` are wrapped on this one instance.

type Decorate = (this: unknown, name: string | symbol, ...rest: unknown[]) => unknown

export function decorateWithDefault (app: FastifyInstance, name: string, value: unknown): void {
  if (app.hasDecorator(name)) return
  app.decorate(name, value)

  const decorate = app.decorate as Decorate
  const wrapper: Decorate = function (newName, ...rest) {
    if (this === app && newName === name && read(app, name) === value) Reflect.deleteProperty(app, name)
    return decorate.call(this, newName, ...rest)
  }
  Object.assign(app, { decorate: wrapper })
}

export function decorateReplyWithDefaults (app: FastifyInstance, defaults: Map<string, unknown>): void {
  // A later decorator with the same name is stored under a symbol. The getter below returns it in place of the default.
  const replacementKeys = new Map<string | symbol, symbol>()
  for (const [name, value] of defaults) {
    if (app.hasReplyDecorator(name)) continue
    const key = Symbol(name)
    replacementKeys.set(name, key)
    app.decorateReply(name, {
      getter () { return key in this ? Reflect.get(this, key) : value },
      setter (replacement: unknown) { Reflect.set(this, key, replacement) }
    })
  }

  const decorateReply = app.decorateReply as Decorate
  const wrapper: Decorate = function (name, ...rest) {
    const key = this === app ? replacementKeys.get(name) : undefined
    const result = decorateReply.call(this, key ?? name, ...rest)
    // A second replacement throws, as it would without the plugin.
    if (key !== undefined) replacementKeys.delete(name)
    return result
  }
  Object.assign(app, { decorateReply: wrapper })
}
