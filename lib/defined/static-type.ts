/**
 * The values that a schema describes. TypeBox 0.34 carries them in `static`.
 * TypeBox 1.x and literal JSON Schema are read by their shape, so that neither package is needed here.
 */
export type StaticType<Schema> =
  Schema extends { static: infer Value } ? Value
    : Schema extends { '~unsafe': infer Value } ? Value
      : Schema extends { const: infer Value } ? Value
        : Schema extends { enum: ReadonlyArray<infer Value> } ? Value
          : Schema extends UnionOf<infer Branch> ? StaticType<Branch>
            : Schema extends { allOf: infer Parts } ? Intersection<Parts>
              : Schema extends { type: infer Name } ? OfType<Schema, Each<Name>>
                : unknown

type UnionOf<Branch> = { anyOf: readonly Branch[] } | { oneOf: readonly Branch[] }

type Each<OneOrList> = OneOrList extends ReadonlyArray<infer One> ? One : OneOrList

interface Primitives { string: string, number: number, integer: number, boolean: boolean, null: null }

type OfType<Schema, Name> =
  Name extends keyof Primitives ? Primitives[Name]
    : Name extends 'array' ? OfArray<Schema>
      : Name extends 'object' ? OfObject<Schema>
        : unknown

type OfArray<Schema> = Schema extends { items: infer Items }
  ? Items extends readonly unknown[]
    ? { -readonly [Index in keyof Items]: StaticType<Items[Index]> }
    : Array<StaticType<Items>>
  : unknown[]

type OfObject<Schema> =
  Schema extends { properties: infer Members } ? Flat<
    { -readonly [Name in keyof Members & RequiredName<Schema>]: StaticType<Members[Name]> } &
    { -readonly [Name in Exclude<keyof Members, RequiredName<Schema>>]?: StaticType<Members[Name]> }
  >
    : Schema extends { patternProperties: infer Patterns } ? Record<string, StaticType<Patterns[keyof Patterns]>>
      : Schema extends { additionalProperties: infer Member } ? Record<string, StaticType<Member>>
        : object

type RequiredName<Schema> = Schema extends { required: ReadonlyArray<infer Name> } ? Name : never

type Intersection<Parts> = Parts extends readonly [infer First, ...infer Rest]
  ? StaticType<First> & Intersection<Rest>
  : unknown

type Flat<Members> = { [Name in keyof Members]: Members[Name] } & {}
