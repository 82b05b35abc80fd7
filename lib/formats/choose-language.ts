import Negotiator from 'negotiator'

/**
 * Chooses among the offered languages: the user's own, or else the one that `Accept-Language` prefers, or else `en`.
 */
export function chooseLanguage (own: string | undefined, accept: string | undefined, offered: string[]): string {
  const accepted = new Negotiator({ headers: { 'accept-language': accept } }).languages()
  // Negotiator would rank an exact match above the client's order, and so answer `en-US, de` in German.
  for (const tag of own === undefined || own === '*' ? accepted : [toLanguageTag(own), ...accepted]) {
    if (tag === '*') break
    const wider = offered.filter((language) => covers(language, tag)).sort((a, b) => b.length - a.length)
    const language = wider[0] ?? offered.find((language) => covers(tag, language))
    if (language !== undefined) return language
  }
  return 'en'
}

export function isEnglish (language: string): boolean {
  return covers('en', language)
}

/** Profiles often store a POSIX locale, such as `pt_BR` or `pt_BR.UTF-8`. */
function toLanguageTag (locale: string): string {
  return locale.split(/[.@]/, 1)[0]!.replaceAll('_', '-')
}

/** `de` covers `de` and `DE-ch`. */
function covers (range: string, tag: string): boolean {
  return `${tag}-`.toLowerCase().startsWith(`${range}-`.toLowerCase())
}
