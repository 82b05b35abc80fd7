import Negotiator from 'negotiator'

/** The offered language that `Accept-Language` prefers, or `en`. */
export function chooseLanguage (acceptLanguage: string | undefined, offered: string[]): string {
  // Negotiator would rank an exact match above the client's order, and so answer `en-US, de` in German.
  for (const tag of new Negotiator({ headers: { 'accept-language': acceptLanguage } }).languages()) {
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

/** `de` covers `de` and `DE-ch`. */
function covers (range: string, tag: string): boolean {
  return `${tag}-`.toLowerCase().startsWith(`${range}-`.toLowerCase())
}
