// RFC 6901

export function escapeKey (key: string): string {
  return key.replaceAll('~', '~0').replaceAll('/', '~1')
}

export function keysOf (pointer: string): string[] {
  const keys = pointer.split('/').slice(1)
  return pointer.includes('~') ? keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')) : keys
}
