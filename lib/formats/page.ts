import { createHash } from 'node:crypto'
import { escapeMarkup } from './markup'

const STYLE = `
:root {
  color-scheme: light dark;
  --text: #1c2128; --muted: #57606a; --accent: #b3261e; --link: #0a58ca;
  --page: #fff; --panel: #f4f6f8; --line: #d5dae0
}
@media (prefers-color-scheme: dark) {
  :root {
    --text: #e6eaef; --muted: #9da7b3; --accent: #ff8f87; --link: #7db7ff;
    --page: #14181d; --panel: #1e242b; --line: #363e48
  }
}
body { margin: 0; background: var(--page); color: var(--text); font: 1rem/1.55 system-ui, sans-serif }
main { max-width: 46rem; margin: 0 auto; padding: 2.5rem 1.25rem; overflow-wrap: anywhere }
h1 { margin: .2rem 0 .75rem; font-size: 1.75rem; line-height: 1.25 }
h2 { margin: 2rem 0 .5rem; font-size: 1.1rem }
a { color: var(--link) }
.status { margin: 0; color: var(--accent); font-weight: 600 }
.muted { color: var(--muted) }
code, pre { font: .875rem/1.5 ui-monospace, monospace }
pre { margin: 0; padding: .75rem 1rem; border-radius: .4rem; background: var(--panel); white-space: pre-wrap }
pre + pre { margin-top: .75rem }
table { width: 100%; border-collapse: collapse }
.errors { margin-bottom: 2rem }
th, td { padding: .5rem .75rem .5rem 0; border-top: 1px solid var(--line); text-align: start; vertical-align: baseline }
th { min-width: 5.5rem; color: var(--muted); font-weight: 600 }
`

export const HTML_TYPE = 'text/html; charset=utf-8'

const STYLE_HASH = createHash('sha256').update(STYLE).digest('base64')

/** Allows the page's one style sheet, and nothing else. */
export const CONTENT_SECURITY_POLICY = [
  "default-src 'none'",
  `style-src 'sha256-${STYLE_HASH}'`,
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'"
].join('; ')

/** HTML that is safe to insert as it is. A plain string is text, and gets escaped. */
export class Markup {
  constructor (readonly source: string) {}
}

type Content = Markup | string | number | undefined | Content[]

/** A template tag that escapes all that is put into it, except its own results. */
export function html (fixed: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(String.raw({ raw: fixed }, ...contents.map(sourceOf)))
}

export function page (title: string, language: string, body: Markup): string {
  return html`<!doctype html>
<html lang="${language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body><main>${body}</main></body>
</html>
`.source
}

function sourceOf (content: Content): string {
  if (content instanceof Markup) return content.source
  return Array.isArray(content) ? content.map(sourceOf).join('') : escapeMarkup(String(content ?? ''))
}
