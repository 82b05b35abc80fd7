import { cached } from '../util/cache'
import { keysOfFragment, valueAt } from '../util/json-pointer'
import { isRecord } from '../util/record'
import { read, readString } from '../util/safe-read'
import { tryOr } from '../util/try-or'
import { type Schema, type Subschema, subschemasOf } from './schema'

// This is only a base for relative ids. Nothing is ever fetched.
const DEFAULT_BASE = 'schema://app/'

interface SchemaIndex {
  byUri: Map<string, Schema>
  /** The absolute form of each `$ref`. The key is the schema that contains it. */
  references: Map<Schema, URL>
  /** The keywords that take their value from the request, with Ajv's `$data`. */
  dataKeywords: Set<string>
  requiredKeys: Set<unknown>
  keysWithDefault: Set<unknown>
}

const indexes = new WeakMap<Schema, SchemaIndex>()

/** The schema of one part of a route, with the shared schemas that it can refer to. */
export class RouteSchema {
  private cachedIndexes?: SchemaIndex[]
  private readonly targets = new Map<Schema, Subschema | undefined>()

  constructor (readonly root: Subschema, private readonly shared: unknown[]) {}

  /** Whether any of the schemas takes the keyword's value from the request, with Ajv's `$data`. */
  hasDataReference (keyword: string): boolean {
    return this.indexes.some(({ dataKeywords }) => dataKeywords.has(keyword))
  }

  /** Whether any of the schemas lists the key as required. */
  requires (key: unknown): boolean {
    return this.indexes.some(({ requiredKeys }) => requiredKeys.has(key))
  }

  /** Whether any of the schemas gives the key a default. */
  hasDefaultFor (key: unknown): boolean {
    return this.indexes.some(({ keysWithDefault }) => keysWithDefault.has(key))
  }

  /** What the schema's `$ref` leads to. */
  resolve (schema: Schema): Subschema | undefined {
    return schema.$ref === undefined ? undefined : cached(this.targets, schema, () => this.findTarget(schema))
  }

  private get indexes (): SchemaIndex[] {
    const indexOf = (document: Schema): SchemaIndex => cached(indexes, document, () => buildIndex(document))
    return (this.cachedIndexes ??= [this.root, ...this.shared].filter(isRecord).map(indexOf))
  }

  private findTarget (schema: Schema): Subschema | undefined {
    const url = this.indexes.find(({ references }) => references.has(schema))?.references.get(schema)
    if (url === undefined) return undefined
    const isPointer = url.hash.startsWith('#/')
    const uri = isPointer ? url.href.slice(0, -url.hash.length) : uriOf(url)
    const target = this.indexes.find(({ byUri }) => byUri.has(uri))?.byUri.get(uri)
    return isPointer ? valueAt(target, keysOfFragment(url.hash)) as Subschema | undefined : target
  }
}

function buildIndex (document: Schema): SchemaIndex {
  const index: SchemaIndex = {
    byUri: new Map(),
    references: new Map(),
    dataKeywords: new Set(),
    requiredKeys: new Set(),
    keysWithDefault: new Set()
  }
  if (document.$id === undefined) index.byUri.set(DEFAULT_BASE, document)
  // The loop also visits the entries that it adds to the map.
  const bases = new Map([[document, DEFAULT_BASE]])
  for (const [schema, outerBase] of bases) {
    const id = toUrl(schema.$id, outerBase)
    if (id !== undefined) index.byUri.set(uriOf(id), schema)
    const base = id?.href ?? outerBase
    const reference = toUrl(schema.$ref, base)
    if (reference !== undefined) index.references.set(schema, reference)
    for (const [keyword, value] of Object.entries(schema)) {
      if (readString(value, '$data') !== undefined) index.dataKeywords.add(keyword)
    }
    for (const key of [schema.required].flat()) index.requiredKeys.add(key)
    for (const [key, member] of Object.entries(schema.properties ?? {})) {
      if (read(member, 'default') !== undefined) index.keysWithDefault.add(key)
    }
    for (const part of subschemasOf(schema)) bases.set(part, base)
  }
  return index
}

function toUrl (reference: unknown, base: string): URL | undefined {
  return typeof reference === 'string' ? tryOr(() => new URL(reference, base), undefined) : undefined
}

function uriOf (url: URL): string {
  return url.href.replace(/#$/, '')
}
