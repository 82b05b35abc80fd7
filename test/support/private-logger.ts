/** A logger that works only when its methods are called on the object itself. */
export class PrivateLogger {
  #lines = []

  get lines () { return this.#lines }
  child () { return this }
  fatal (...line) { this.#lines.push(['fatal', ...line]) }
  error (...line) { this.#lines.push(['error', ...line]) }
  warn (...line) { this.#lines.push(['warn', ...line]) }
  info (...line) { this.#lines.push(['info', ...line]) }
  debug (...line) { this.#lines.push(['debug', ...line]) }
  trace (...line) { this.#lines.push(['trace', ...line]) }
}
