import http from 'node:http'
import http2 from 'node:http2'
import net from 'node:net'

export const listen = (app) => app.listen({ host: '127.0.0.1', port: 0 })

/** Rejects if the response is cut short. */
export function get (origin, path = '/', options = {}): Promise<any> {
  return new Promise((resolve, reject) => {
    http.request(origin, { path, agent: false, ...options }, (response) => {
      const { statusCode, statusMessage, headers } = response
      response.toArray().then((chunks) => {
        const bytes = Buffer.concat(chunks)
        resolve({ statusCode, statusMessage, headers, bytes, body: bytes.toString() })
      }, reject)
    }).on('error', reject).end()
  })
}

export async function get2 (origin, path = '/', requestHeaders = {}): Promise<any> {
  const session = http2.connect(origin).on('error', () => {})
  try {
    const stream = session.request({ ':path': path, ...requestHeaders }).end()
    let headers
    stream.on('response', (received) => { headers = received })
    const body = Buffer.concat(await stream.toArray()).toString()
    return { statusCode: headers[':status'], headers, body }
  } finally {
    session.destroy()
  }
}

export function connect (origin) {
  return net.connect(Number(new URL(origin).port), '127.0.0.1').on('error', () => {})
}

/** Writes bytes, and reads until the server closes. */
export function exchange (origin, bytes): Promise<any> {
  return new Promise((resolve) => {
    let text = ''
    const socket = connect(origin).on('data', (chunk) => { text += chunk }).on('close', () => {
      const [head, ...body] = text.split('\r\n\r\n')
      const [statusLine, ...lines] = head.split('\r\n')
      const headers = Object.fromEntries(
        lines.map((line) => line.split(/: (.*)/)).map(([name, value]) => [name.toLowerCase(), value])
      )
      resolve({ statusCode: Number(statusLine.split(' ')[1]), headers, body: body.join('\r\n\r\n'), text })
    })
    socket.write(bytes, 'latin1')
  })
}

export async function until (condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 1000) throw new Error(`never true: ${condition}`)
    await new Promise((resolve) => setTimeout(resolve, 5))
  }
}
