import type { Definition } from '../defined/problem-type'
import { html, type Markup, page } from '../formats/page'
import type { Subschema } from '../json-schema/schema'
import { titleOf } from '../problem/status'

export function indexPage (bySegment: Map<string, Definition>, base: string): string {
  const rows = [...bySegment].map(([segment, { status, title, description }]) => html`
<tr id="${segment}"><th scope="row">${status}</th><td><a href="${base}/${encodeURIComponent(segment)}">${title}</a>
<div class="muted">${description}</div></td></tr>`)
  return page('Problem types', 'en', html`
<h1>Problem types</h1>
<p class="muted">The errors that this API defines. Each arrives as an RFC 9457 problem document.</p>
<table>${rows}</table>`)
}

export function typePage (definition: Definition, indexPath: string): string {
  const { type, title, status, description, examples } = definition
  const documents = examples.length === 0 ? [{ type, title, status }] : examples
  return page(title, 'en', html`
<p class="status">${status} ${titleOf(status)}</p>
<h1>${title}</h1>
<p class="muted"><code>${type}</code></p>
${description && html`<p>${description}</p>`}
<h2>Members</h2>
${membersOf(definition)}
<h2>Example</h2>
${documents.map((document) => html`<pre>${JSON.stringify(document, null, 2)}</pre>`)}
<p><a href="${indexPath}">All problem types</a></p>`)
}

function membersOf (definition: Definition): Markup {
  const { properties = {}, required = [] } = definition.bundle.root
  const rows = Object.entries(properties).map(([name, schema]) => html`
<tr><th scope="row"><code>${name}</code></th>
<td><code>${typeNameOf(schema)}</code>${required.includes(name) ? '' : ', optional'}
<div class="muted">${typeof schema === 'object' ? schema.description : undefined}</div></td></tr>`)
  return rows.length === 0 ? html`<p>Only the standard members.</p>` : html`<table>${rows}</table>`
}

function typeNameOf (schema: Subschema | undefined): string {
  if (typeof schema !== 'object') return 'any'
  const values = 'const' in schema ? [schema.const] : schema.enum
  if (Array.isArray(values)) return values.map((value) => JSON.stringify(value)).join(' | ')
  const branches = schema.anyOf ?? schema.oneOf
  if (branches !== undefined) return branches.map(typeNameOf).join(' | ')
  if (schema.items !== undefined) return `array of ${[schema.items].flat().map(typeNameOf).join(', ')}`
  if (schema.type !== undefined) return [schema.type].flat().join(' | ')
  const isComposed = schema.$ref !== undefined || schema.allOf !== undefined
  return isComposed ? 'object' : 'any'
}
