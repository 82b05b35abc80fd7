import { BLANK_TYPE } from '../problem/constants'
import type { ProblemDocument } from '../problem/document'
import { html, type Markup, page } from './page'

// Any other scheme, such as `javascript:`, stays text.
const LINKABLE = /^(https?:)?\//i

export function toHtml ({ type, title, status, detail, ...members }: ProblemDocument, language: string): string {
  const rows = Object.entries(members).map(([name, value]) => row(name, valueOf(value)))
  if (type !== BLANK_TYPE) rows.unshift(row('type', linkTo(type)))

  return page(`${status} ${title}`, language, html`
<p class="status">${status}</p>
<h1>${title}</h1>
${detail && html`<p>${detail}</p>`}
<table>${rows}</table>`)
}

function row (name: string, value: Markup): Markup {
  return html`<tr><th scope="row">${name}</th><td>${value}</td></tr>`
}

function linkTo (type: string): Markup {
  return LINKABLE.test(type) ? html`<a href="${type}">${valueOf(type)}</a>` : valueOf(type)
}

function valueOf (value: unknown): Markup {
  if (typeof value === 'object') return html`<pre>${JSON.stringify(value, null, 2)}</pre>`
  return html`<code>${String(value)}</code>`
}
