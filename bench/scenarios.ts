export interface Scenario {
  name: string
  path: string
  /** Makes the request a POST. */
  body?: string
  status: number
}

/** The other contenders have no defined types, so there they throw their own 404. */
export const SCENARIOS: Scenario[] = [
  { name: 'thrown 404', path: '/thrown/42', status: 404 },
  { name: 'thrown defined type', path: '/defined/42', status: 404 },
  { name: 'your own error class', path: '/own/42', status: 404 },
  { name: 'the same, with expose = true', path: '/exposed/42', status: 404 },
  { name: 'validation failure', path: '/orders', body: '{"product":"teapot","quantity":0}', status: 400 },
  { name: 'crash', path: '/crash', status: 500 },
  { name: 'unknown route', path: '/nowhere', status: 404 },
  { name: 'success', path: '/success', status: 200 }
]

export const ORDER_SCHEMA = {
  type: 'object',
  required: ['product', 'quantity'],
  properties: { product: { type: 'string' }, quantity: { type: 'integer', minimum: 1 } }
}

export function bytesOf ({ path, body }: Scenario): Buffer {
  if (body === undefined) return Buffer.from(`GET ${path} HTTP/1.1\r\nhost: bench\r\n\r\n`)
  const headers = `host: bench\r\ncontent-type: application/json\r\ncontent-length: ${body.length}`
  return Buffer.from(`POST ${path} HTTP/1.1\r\n${headers}\r\n\r\n${body}`)
}
