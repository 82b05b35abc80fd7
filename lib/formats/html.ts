import { BLANK_TYPE } from '../problem/constants'
import type { ProblemDocument } from '../problem/document'
import { keysOfFragment } from '../util/json-pointer'
import { readString } from '../util/safe-read'
import type { ValidationEntry } from '../validation/entries'
import { html, type Markup, page } from './page'

// Any other scheme, such as `javascript:`, stays text.
const LINKABLE = /^(https?:)?\//i

export function toHtml ({ type, title, status, detail, ...members }: ProblemDocument, language: string): string {
  const entries = Array.isArray(members.errors) && members.errors.every(isEntry) ? members.errors : []
  if (entries.length > 0) delete members.errors
  const rows = Object.entries(members).map(([name, value]) => row(name, valueOf(value)))
  if (type !== BLANK_TYPE) rows.unshift(row('type', linkTo(type)))

  return page(`${status} ${title}`, language, html`
<p class="status">${status}</p>
<h1>${title}</h1>
${detail && html`<p>${detail}</p>`}
${entries.length > 0 ? tableOfEntries(entries) : undefined}
<table>${rows}</table>`)
}

// An app's own `errors` may have any shape.
function isEntry (entry: unknown): entry is ValidationEntry {
  return ['detail', 'pointer', 'in', 'code'].every((name) => readString(entry, name) !== undefined)
}

function tableOfEntries (entries: ValidationEntry[]): Markup {
  const rows = entries.map((entry) => html`
<tr><td><code>${fieldNameOf(entry)}</code></td><td>${entry.detail}</td></tr>`)
  return html`<table class="errors">
<tr><th scope="col">Field</th><th scope="col">Message</th></tr>${rows}
</table>`
}

function fieldNameOf ({ pointer, in: part }: ValidationEntry): string {
  const path = keysOfFragment(pointer).join('.')
  if (path === '') return part
  return part === 'body' ? path : `${path} (${part})`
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
