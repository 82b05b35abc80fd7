// RFC 6901

export function escapeKey (key: string): string {
  return key.replaceAll('~', '~0').replaceAll('/', '~1')
}

export function keysOf (pointer: string): string[] {
  return pointer.split('/').slice(1).map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))
}
