import { createHmac } from 'node:crypto'

const encode = (part) => Buffer.from(JSON.stringify(part)).toString('base64url')

/** Returns a function that builds a JWT by hand, so that it can also build one that no library would sign. */
export function tokenBuilder (key, defaultHeader = {}) {
  return (header = {}, payload: unknown = {}, signature = undefined) => {
    const signed = `${encode({ alg: 'HS256', ...defaultHeader, ...header })}.${encode(payload)}`
    return `${signed}.${signature ?? createHmac('sha256', key).update(signed).digest('base64url')}`
  }
}
