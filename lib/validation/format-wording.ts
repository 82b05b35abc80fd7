// The keys are the names that Ajv, TypeBox, Zod and Valibot use. The libraries agree on each example.
const NOUN_BY_FORMATS = {
  'email idn-email rfc_email': 'a valid email address',
  date: 'a date, such as 2026-01-31',
  'date-time iso-date-time datetime iso_timestamp': 'a date and time, such as 2026-01-31T14:30:00Z',
  iso_date_time: 'a date and time, such as 2026-01-31T14:30',
  'time iso-time iso_time iso_time_second': 'a valid time of day',
  duration: 'a duration, such as PT1H30M',
  'uri url iri': 'a valid URL',
  'uri-reference iri-reference': 'a valid URL or path',
  'hostname idn-hostname': 'a valid host name',
  ip: 'a valid IP address',
  ipv4: 'a valid IPv4 address',
  ipv6: 'a valid IPv6 address',
  'cidr cidrv4 cidrv6': 'a valid range of IP addresses',
  'uuid guid': 'a valid UUID',
  ulid: 'a valid ULID',
  'byte base64': 'text in Base64',
  base64url: 'text in Base64url',
  e164: 'a phone number, such as +14155550123',
  emoji: 'an emoji',
  jwt: 'a valid JSON Web Token',
  json_string: 'valid JSON',
  'json-pointer': 'a valid JSON Pointer',
  regex: 'a valid regular expression',
  int32: 'a whole number that fits in 32 bits',
  int64: 'a whole number'
}

const NOUNS = new Map(Object.entries(NOUN_BY_FORMATS).flatMap(([formats, noun]) =>
  formats.split(' ').map((format) => [format, noun])))

/** The text for a value that does not have a common format. `undefined` for any other format. */
export function formatWording (format: string): string | undefined {
  return NOUNS.has(format) ? `must be ${NOUNS.get(format)}` : undefined
}
