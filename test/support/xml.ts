import assert from 'node:assert/strict'
import { SaxesParser } from 'saxes'

/** The members of a problem, as nested `[name, content]` pairs. Throws unless the XML is well formed. */
export function parseXml (text) {
  const parser = new SaxesParser({ xmlns: true })
  const open = [{ children: [], text: '' }]
  parser.on('opentag', ({ uri }) => {
    assert.equal(uri, 'urn:ietf:rfc:7807')
    open.push({ children: [], text: '' })
  })
  parser.on('text', (part) => { open.at(-1).text += part })
  parser.on('closetag', ({ name }) => {
    const { children, text } = open.pop()
    open.at(-1).children.push([name, children.length === 0 ? text : children])
  })
  parser.write(text).close()
  const [[root, members]] = open[0].children
  assert.equal(root, 'problem')
  return members
}
