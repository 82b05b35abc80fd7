import { z } from 'zod'

// Makes schemas with unions, a valid value for each, and that value with one planted fault.
// A schema is a plain model, which each validator spells in its own way.

export function seeded (seed) {
  const next = () => (seed = Math.imul(seed, 1664525) + 1013904223 >>> 0) / 2 ** 32
  const pick = (list) => list[Math.floor(next() * list.length)]
  return { pick, chance: (share) => next() < share, some: (list, share) => list.filter(() => next() < share) }
}

const SCALARS = [
  { is: 'text' }, { is: 'email' }, { is: 'count' }, { is: 'flag' },
  { is: 'values', values: ['auto'] }, { is: 'values', values: ['low', 'high'] },
  // `narrowedFrom` is a longer list that applies too. It has the value that `plantFault` sends.
  { is: 'values', values: ['on'], narrowedFrom: ['on', 'x'] }
]

export function makeModel (random, depth = 3) {
  const { pick, chance } = random
  const leaf = () => chance(0.2) ? list(chance(0.5) ? row(pick(SCALARS)) : pick(SCALARS)) : pick(SCALARS)
  const part = () => depth > 1 && chance(0.4) ? makeModel(random, depth - 1) : leaf()
  const row = (n) => ({ is: 'object', members: { n }, optional: [], defaults: [] })
  const object = (tag?) => {
    const keys = random.some(['p', 'q', 'r', 's'], 0.45)
    const members = Object.fromEntries(keys.map((key) => [key, part()]))
    const optional = random.some(keys, 0.25)
    const defaults = random.some(optional.filter((key) => SCALARS.includes(members[key])), 0.5)
    return { is: 'object', members, optional, defaults, isClosed: chance(0.3), isShared: chance(0.4), ...tag }
  }
  function tagged (values, hasDefault = chance(0.35)) {
    const style = pick(['plain', 'plain', 'narrowed', 'base'])
    const branches = values.map((value) => {
      const { members, defaults, ...rest } = object(style === 'base' && { tagsOfBase: values })
      const tag = { kind: { is: 'values', values: [value], ...style === 'narrowed' && { narrowedFrom: values } } }
      const all = chance(0.5) ? { ...tag, ...members } : { ...members, ...tag }
      return { ...rest, members: all, defaults: hasDefault ? [...defaults, 'kind'] : defaults }
    })
    return { ...union(...branches), isTagged: chance(0.5) }
  }
  const union = (...branches) => ({
    is: 'union',
    keyword: pick(['anyOf', 'oneOf']),
    branches: chance(0.5) ? branches : branches.toReversed(),
    isShared: chance(0.3)
  })
  const list = (item) => ({ is: 'list', item })
  const oneOrMany = (item) => union(item, list(item))

  return pick([
    () => tagged(['a', 'b']),
    () => tagged(['a', 'b', 'c']),
    () => union(tagged(['a', 'b']), tagged(['c']).branches[0]),
    () => union(tagged(['a', 'b']), tagged(['c', 'd'])),
    () => union(tagged(['a', 'b']), object()),
    () => union(...tagged(['a', 'b']).branches, object()),
    () => union(object(), object()),
    () => union(object(), { is: 'record', item: list(pick(SCALARS)) }),
    () => union(chance(0.5) ? object() : part(), { is: 'null' }),
    () => union(pick(SCALARS), pick(SCALARS)),
    () => union(pick(SCALARS), list(part())),
    () => oneOrMany(pick(SCALARS)),
    () => oneOrMany(part()),
    () => list(tagged(['a', 'b']))
  ])()
}

const mapMembers = ({ members }, change) =>
  Object.fromEntries(Object.entries(members).map(([key, member]) => [key, change(member, key)]))

const LEAVES = { text: 'words', email: 'ann@example.com', count: 7, flag: true, null: null }

export function makeValue (model, random) {
  switch (model.is) {
    case 'values': return random.pick(model.values)
    case 'list': return random.pick([[0], [0, 1]]).map(() => makeValue(model.item, random))
    case 'record': return { any: makeValue(model.item, random) }
    case 'union': return makeValue(random.pick(model.branches), random)
    case 'object': {
      const value = mapMembers(model, (member) => makeValue(member, random))
      for (const key of random.some(model.optional, 0.5)) delete value[key]
      return value
    }
    default: return LEAVES[model.is]
  }
}

const isContainer = (value) => typeof value === 'object' && value !== null

export const valueAt = (root, keys) => keys.reduce((value, key) => isContainer(value) ? value[key] : undefined, root)

const placesIn = (value, keys = []) => isContainer(value)
  ? Object.keys(value).flatMap((key) => [[...keys, key], ...placesIn(value[key], [...keys, key])])
  : []

/** `undefined` removes a key. No value is one that Ajv would convert and accept, were it not for a union. */
export function plantFault (valid, random) {
  const keys = random.pick(placesIn(valid))
  const body = structuredClone(valid)
  const parent = valueAt(body, keys.slice(0, -1))
  const old = parent[keys.at(-1)]
  const faults = ['x', {}, [[], []], ...typeof old === 'number' ? [-3, -3] : []]
  if (!Array.isArray(parent)) faults.push(undefined, undefined)
  parent[keys.at(-1)] = random.pick(faults)
  return { keys, body: JSON.parse(JSON.stringify(body)) }
}

/** Whether the value fits the model everywhere but at `keys`, and has no key that the model does not name. */
export function fitsExceptAt (model, value, keys) {
  if (keys?.length === 0) return true
  const fitsAt = (member, key) => fitsExceptAt(member, value[key], keys?.[0] === key ? keys.slice(1) : undefined)
  const isObject = isContainer(value) && !Array.isArray(value)
  switch (model.is) {
    case 'union': return model.branches.some((branch) => fitsExceptAt(branch, value, keys))
    case 'list': return Array.isArray(value) && Object.keys(value).every((key) => fitsAt(model.item, key))
    case 'record': return isObject && Object.keys(value).every((key) => fitsAt(model.item, key))
    case 'object': return isObject && Object.keys(value).every((key) => key in model.members || key === keys?.[0]) &&
      Object.keys(model.members).every((key) =>
        (!(key in value) && model.optional.includes(key)) || fitsAt(model.members[key], key))
    case 'values': return model.values.includes(value)
    case 'text': return typeof value === 'string' && value.length > 1
    default: return value === LEAVES[model.is]
  }
}

/** The models that a part of a valid value could have matched: all branches, if that part is a union. */
export function alternativesAt (model, valid, keys) {
  if (model.is === 'union') {
    const branches = model.branches.filter((branch) => keys.length === 0 || fitsExceptAt(branch, valid, undefined))
    return branches.flatMap((branch) => alternativesAt(branch, valid, keys))
  }
  if (keys.length === 0) return [model]
  return alternativesAt(model.item ?? model.members[keys[0]], valid[keys[0]], keys.slice(1))
}

const FIRST = { pick: (list) => list[0] }

/** A shared part goes behind a `$ref`. Ajv compiles one that has a `$ref` of its own apart, and names it otherwise. */
export function toJsonSchema (root) {
  const definitions = []
  function spell (model) {
    const schema = spellInPlace(model)
    return model.isShared ? { $ref: `#/definitions/${definitions.push(schema) - 1}` } : schema
  }
  function spellInPlace (model) {
    switch (model.is) {
      case 'text': return { type: 'string', minLength: 2 }
      case 'email': return { type: 'string', format: 'email' }
      case 'count': return { type: 'integer', minimum: 1 }
      case 'flag': return { type: 'boolean' }
      case 'null': return { type: 'null' }
      case 'values': return {
        type: 'string',
        enum: model.values,
        ...model.narrowedFrom && { allOf: [{ enum: model.narrowedFrom }] }
      }
      case 'list': return { type: 'array', items: spell(model.item) }
      case 'record': return { type: 'object', additionalProperties: spell(model.item) }
      case 'union': return { [model.keyword]: model.branches.map(spell) }
      default: return {
        type: 'object',
        required: Object.keys(model.members).filter((key) => !model.optional.includes(key)),
        properties: mapMembers(model, (member, key) =>
          model.defaults.includes(key) ? { ...spell(member), default: makeValue(member, FIRST) } : spell(member)),
        ...model.isClosed && { additionalProperties: false },
        ...model.tagsOfBase && { allOf: [{ type: 'object', properties: { kind: { enum: model.tagsOfBase } } }] }
      }
    }
  }
  return { ...spell(root), definitions: { ...definitions } }
}

export function toTypeBox (model, T) {
  const spell = (part) => toTypeBox(part, T)
  switch (model.is) {
    case 'text': return T.String({ minLength: 2 })
    case 'email': return T.String({ format: 'email' })
    case 'count': return T.Integer({ minimum: 1 })
    case 'flag': return T.Boolean()
    case 'null': return T.Null()
    case 'values':
      return model.values.length === 1 ? T.Literal(model.values[0]) : T.Union(model.values.map((one) => T.Literal(one)))
    case 'list': return T.Array(spell(model.item))
    case 'record': return T.Record(T.String(), spell(model.item))
    case 'union': return T.Union(model.branches.map(spell))
    default: return T.Object(
      mapMembers(model, (member, key) => model.optional.includes(key) ? T.Optional(spell(member)) : spell(member)),
      model.isClosed ? { additionalProperties: false } : {}
    )
  }
}

export function toZod (model) {
  switch (model.is) {
    case 'text': return z.string().min(2)
    case 'email': return z.email()
    case 'count': return z.int().min(1)
    case 'flag': return z.boolean()
    case 'null': return z.null()
    case 'values': return z.literal(model.values)
    case 'list': return z.array(toZod(model.item))
    case 'record': return z.record(z.string(), toZod(model.item))
    case 'union': {
      const branches = model.branches.map(toZod)
      return model.isTagged ? z.discriminatedUnion('kind', branches) : z.union(branches)
    }
    default: return (model.isClosed ? z.strictObject : z.object)(mapMembers(model, (member, key) => {
      if (!model.optional.includes(key)) return toZod(member)
      return model.defaults.includes(key) ? toZod(member).default(makeValue(member, FIRST)) : toZod(member).optional()
    }))
  }
}
