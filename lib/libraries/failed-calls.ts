import { isInstance, read, readString } from '../util/safe-read'
import { firstFrameOf } from './stack'

const CODES = /^(ECONN(RESET|REFUSED|ABORTED)|ETIMEDOUT|UND_ERR_(SOCKET|\w+_TIMEOUT)|ERR_JWKS_TIMEOUT|ABORT_ERR)$/
const FRAME_IN_TLS = /\(node:(_tls_wrap|internal\/tls\/wrap):/
const GRPC_OUTAGE = /^(4 DEADLINE_EXCEEDED|14 UNAVAILABLE): /

/** The errors of calls that got no answer, and that have no `syscall` by which they could be recognised. */
const SHAPES: ReadonlyArray<(error: unknown, name: string, message: string) => boolean> = [
  // node:http, axios, got, undici and jose
  (error) => CODES.test(readString(error, 'code') ?? ''),
  // axios and got. An app may use their codes, such as `ENOTFOUND`, so those are no evidence.
  (error, name) => read(error, 'response') === undefined &&
    (read(error, 'isAxiosError') === true || (name === 'RequestError' && read(error, 'timings') !== undefined)),
  // A TLS handshake failed. For most faults of a certificate, such as `CERT_HAS_EXPIRED`, only the stack shows that.
  (error) => read(error, 'code') === 'ERR_TLS_CERT_ALTNAME_INVALID' || FRAME_IN_TLS.test(firstFrameOf(error)),
  // An app may have its own `ERR_SSL_REQUIRED`. OpenSSL names itself, and node-fetch 2 sets `errno`.
  (error, _name, message) => readString(error, 'code')?.startsWith('ERR_SSL_') === true &&
    (`${readString(error, 'library')} ${message}`.includes('SSL routines') ||
      read(error, 'errno') === read(error, 'code')),
  // A cancelled call of axios or got. An app may use the same code, for example for a cancelled subscription.
  (error, name) => read(error, 'code') === 'ERR_CANCELED' && /^Cancel(ed)?Error$/.test(name),
  // An `AbortSignal`, and ky.
  // The name is not enough, because an app may have its own `TimeoutError`, such as for a session.
  (error, name) => /^(Timeout|Abort|Network)Error$/.test(name) &&
    (isInstance(error, DOMException) || read(read(error, 'request'), 'bodyUsed') !== undefined),
  // On Deno, nothing else shows that `fetch` could not connect.
  (_error, name, message) => name === 'TypeError' && message === 'fetch failed',
  // gRPC
  (error, _name, message) => GRPC_OUTAGE.test(message) && read(error, 'metadata') !== undefined,
  // jose, when the key server's response is not a key set
  (error, _name, message) => read(error, 'code') === 'ERR_JOSE_GENERIC' && message.includes('Key Set HTTP response')
]

/** Whether a call to another service timed out, was cancelled, could not connect, or lost its connection. */
export function isFailedCall (error: unknown): boolean {
  const name = readString(error, 'name') ?? ''
  const message = readString(error, 'message') ?? ''
  return SHAPES.some((fits) => fits(error, name, message))
}
