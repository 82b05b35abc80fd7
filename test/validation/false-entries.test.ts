import t from 'tap'
import { build, problemOf } from '../support/app'
import {
  alternativesAt, fitsExceptAt, makeModel, makeValue, plantFault, seeded, toJsonSchema, toTypeBox, toZod, valueAt
} from '../support/union-cases'
import { validators } from '../support/validators'

// One fault is planted in a valid body. An entry may be vague, but it may not name an innocent place, nor say what is
// untrue of the body as it was sent.

const SCHEMAS = Number(process.env.SCHEMAS ?? 50)
const SEED = Number(process.env.SEED ?? 9457)
const FAULTS_PER_SCHEMA = 8
const IS_DEFAULT_RUN = process.env.SEED === undefined && process.env.SCHEMAS === undefined

const isScalar = (value) => !(value instanceof Object)

function hasType (value, type) {
  if (type === 'integer') return Number.isInteger(value)
  return type === (value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value)
}

/** Whether the value does what the entry asks for. `undefined` if the entry only names a union. */
function obeys (value, { code, params: { type, allowedValue, allowedValues, limit } = {} }) {
  switch (code) {
    case 'required': return value !== undefined
    case 'additionalProperties': return value === undefined
    case 'const': return value === allowedValue
    case 'minLength': return !isScalar(value) || String(value).length >= limit
    case 'minimum': return !isScalar(value) || value >= limit
    case 'format': return !isScalar(value) || String(value).includes('@')
  }
  if (type === undefined && allowedValues === undefined) return undefined
  return allowedValues?.includes(value) === true || [type].flat().some((name) => hasType(value, name))
}

/** Whether the branch has no tag, shares a key with the value, and is not excluded by a list of fixed values. */
function isPossibleWithoutTag ({ is, members, isClosed }, value) {
  if (is !== 'object' || isClosed || 'kind' in members) return false
  const shared = Object.keys(members).filter((key) => key in value)
  return shared.length > 0 && shared.every((key) => members[key].values?.includes(value[key]) ?? true)
}

/** What is wrong with the entry, if anything. */
function faultOf (entry, { model, valid, body, keys: planted, convertsLists }) {
  const pointed = entry.pointer.split('/').slice(1)
  // Fastify's Ajv takes a scalar for a list of one and back, also where there is no union.
  const isItemOfScalar = convertsLists && isScalar(valueAt(body, planted)) &&
    new RegExp(`^#/${planted.join('/')}(/0)+$`).test(entry.pointer)
  const keys = isItemOfScalar ? planted : pointed
  const isOnPath = keys.slice(0, planted.length).every((key, index) => key === planted[index])
  const sent = valueAt(body, keys)
  if (sent === undefined && entry.code !== 'required' && keys.join() !== planted.join()) return 'was not sent'
  const isListOfOne = convertsLists && Array.isArray(sent) && sent.length === 1 && isScalar(sent[0])
  if (obeys(isListOfOne ? sent[0] : sent, entry) === true) return 'is untrue'
  // The body may be just as near to another valid one. Then the entry is as good as the planted fault.
  if (!isOnPath) return fitsExceptAt(model, body, keys) ? undefined : 'is innocent'

  // A list of all that would do has to hold the valid value, or the items of a valid list.
  const wanted = valueAt(valid, keys)
  const isListOfAll = pointed.length === planted.length && ['anyOf', 'oneOf'].includes(entry.code)
  const isTag = isListOfAll && keys.at(-1) === 'kind' && entry.params?.allowedValues !== undefined
  const allowsAnyTag = (branch) => isPossibleWithoutTag(branch, valueAt(body, keys.slice(0, -1)))
  if (isTag && alternativesAt(model, valid, keys.slice(0, -1)).some(allowsAnyTag)) return 'ignores an untagged branch'
  const isRefused = (value) => obeys(value, entry) === false
  return isListOfAll && isRefused(wanted) && [wanted].flat().some(isRefused) ? 'refuses the valid body' : undefined
}

async function check (t, toSchema, { server = {}, compiler = undefined }, minExactShare, maxFalsePer100k) {
  const random = seeded(SEED)
  const models = Array.from({ length: SCHEMAS }, () =>
    ({ is: 'object', members: { x: makeModel(random) }, optional: [], defaults: [] }))
  const { app } = await build(t, { validation: { params: true } }, { ...server, logger: false })
  for (const [index, model] of models.entries()) {
    app.post(`/${index}`, { schema: { body: toSchema(model) }, validatorCompiler: compiler }, () => 'fine')
  }

  const counts = { refused: 0, exact: 0 }
  const falseEntries = []
  for (const [index, model] of models.entries()) {
    const send = (payload) => app.inject({ method: 'POST', url: `/${index}`, payload })
    for (let round = 0; round < FAULTS_PER_SCHEMA; round++) {
      const valid = makeValue(model, random)
      const { keys, body } = plantFault(valid, random)
      const response = await send(body)
      // Fastify's Ajv refuses some valid bodies, once one branch has changed them for the next.
      if (response.statusCode === 200 || (await send(valid)).statusCode !== 200) continue
      const { errors } = problemOf(response)
      counts.refused++
      if (errors.some(({ pointer }) => pointer === ['#', ...keys].join('/'))) counts.exact++
      for (const entry of errors) {
        const fault = faultOf(entry, { model, valid, body, keys, convertsLists: compiler === undefined })
        if (fault === undefined) continue
        falseEntries.push(JSON.stringify({ fault, entry, body, valid, schema: toJsonSchema(model) }))
      }
    }
  }
  const ceiling = IS_DEFAULT_RUN ? 0 : Math.ceil(counts.refused * maxFalsePer100k / 100_000)
  const summary = `${falseEntries.length} false entries for ${counts.refused} bodies, of at most ${ceiling}`
  t.ok(falseEntries.length <= ceiling, summary, { examples: falseEntries.slice(0, 5) })
  t.ok(counts.refused >= 3 * SCHEMAS, `${counts.refused} refused bodies, ${counts.exact} with an exact entry`)
  // Other schemas give other shares.
  if (!IS_DEFAULT_RUN) return
  t.ok(counts.exact >= minExactShare * counts.refused, `${counts.exact} of ${counts.refused} name the place`)
}

t.test('no entry for a union is false, and most name the exact place', async (t) => {
  const { Zod, 'TypeBox 0.34': typeBox0, 'TypeBox 1.x': typeBox1 } = await validators()
  const ajv = (allErrors) => ({ server: { ajv: { customOptions: { allErrors, strict: false } } } })
  // Each floor is within one point of the default run's share, so the test also fails when entries become vague.
  // Each ceiling is the rate of the large run in CONTRIBUTING.md, so one more false entry makes that run fail.
  await t.test("Fastify's Ajv", (t) => check(t, toJsonSchema, ajv(false), 0.86, 65))
  await t.test('Ajv with allErrors', (t) => check(t, toJsonSchema, ajv(true), 0.87, 128))
  await t.test('TypeBox 0.34', (t) => check(t, (model) => toTypeBox(model, typeBox0.Type), typeBox0, 0.9, 33))
  await t.test('TypeBox 1.x', (t) => check(t, (model) => toTypeBox(model, typeBox1.Type), typeBox1, 0.9, 33))
  await t.test('Zod', (t) => check(t, toZod, Zod, 0.9, 66))
})
