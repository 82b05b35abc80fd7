import basicAuth from '@fastify/basic-auth'
import Fastify from 'fastify'
import problemJson, { httpErrors, mapError } from 'fastify-problem-json'
import t from 'tap'
import { blockOf, readPage } from '../support/docs'
import { build, problemOf, SECRET } from './support/app'
import { appFrom, runCode } from './support/docs'
import { startMariaDb, startPostgres } from './support/engines'
import { binary, runNode, workspace } from './support/tools'

const PAGE = 'docs/databases.md'
const DUPLICATE = `insert into users values (2, '${SECRET}')`
const DUPLICATE_ID = "insert into users values (1, 'other')"

const errorOf = (work) => Promise.resolve().then(work).then(() => undefined, (error) => error)
const asTemplate = (text) => Object.freeze(Object.assign([text], { raw: Object.freeze([text]) }))
const sequelizeFor = ({ host, port, user: username }) =>
  new (require('sequelize').Sequelize)({ dialect: 'postgres', host, port, username, logging: false })
const entriesOf = ({ errors }) => errors.map(({ pointer, code, detail }) => `${pointer} ${code}: ${detail}`)

async function postgresWithUsers (t) {
  const postgres = await startPostgres(t)
  await postgres.db.exec(`
    create table users (id integer primary key, email text unique not null);
    create table orders (user_id integer references users);
    insert into users values (1, '${SECRET}');
    insert into orders values (1)`)
  return postgres
}

/** Returns a function that gives the problem for whatever a piece of work throws in a route. */
function routeOn (app) {
  let work
  app.post('/', async () => { await work() })
  return async (given) => {
    work = given
    return problemOf(await app.inject({ method: 'POST', url: '/' }))
  }
}

/** For each library, a function that runs a statement. */
async function librariesFor (t, { db, connection }) {
  const { host, port, user, database } = connection
  const pool = new (require('pg').Pool)(connection)
  const sql = (await import('postgres')).default(connection)
  const knex = require('knex')({ client: 'pg', connection })
  const kysely = await import('kysely')
  const builder = new kysely.Kysely({ dialect: new kysely.PostgresDialect({ pool }) })
  const { MikroORM } = await import('@mikro-orm/postgresql')
  const discovery = { warnWhenNoEntities: false }
  const mikro = new MikroORM({ host, port, user, dbName: database, entities: [], discovery })
  const sequelize = sequelizeFor(connection)
  const slonik = await import('slonik')
  const slonikPool = await slonik.createPool(`postgres://${user}@${host}:${port}/${database}`)
  const { DataSource } = require('typeorm')
  const typeorm = await new DataSource({ type: 'postgres', host, port, username: user }).initialize()
  class User extends require('objection').Model { static tableName = 'users' }
  t.teardown(() => Promise.all([
    pool.end(), sql.end(), knex.destroy(), mikro.close(), sequelize.close(), slonikPool.end(), typeorm.destroy()
  ]))
  return {
    pg: (text) => pool.query(text),
    'postgres.js': (text) => sql.unsafe(text),
    PGlite: (text) => db.query(text),
    Drizzle: (text) => require('drizzle-orm/node-postgres').drizzle(pool).execute(text),
    'Drizzle on postgres.js': (text) => require('drizzle-orm/postgres-js').drizzle(sql).execute(text),
    Knex: (text) => knex.raw(text),
    Kysely: (text) => kysely.sql.raw(text).execute(builder),
    MikroORM: (text) => mikro.em.fork().execute(text),
    Objection: (text) => (User as any).query(knex).with('changed', knex.raw(text)),
    Sequelize: (text) => sequelize.query(text),
    Slonik: (text) => slonikPool.query(slonik.sql.unsafe(asTemplate(text))),
    TypeORM: (text) => typeorm.query(text)
  }
}

t.test('one mapper answers the constraints of PostgreSQL under every library', async (t) => {
  const libraries = await librariesFor(t, await postgresWithUsers(t))
  const { app, logs } = await appFrom(t, PAGE, 'A duplicate as a field error')
  const answer = routeOn(app)
  const inUse = { status: 409, detail: 'A related record is missing, or still in use' }
  const cases = [
    [DUPLICATE, { status: 400, errors: [{ pointer: '#/email', code: 'taken' }] }],
    [DUPLICATE_ID, { status: 409, detail: 'That already exists' }],
    ['insert into orders values (9)', inUse],
    ['delete from users', inUse],
    ['insert into users values (3, null)', { status: 500, detail: undefined }]
  ] as const
  for (const [name, run] of Object.entries(libraries)) {
    for (const [sql, expected] of cases) {
      logs.length = 0
      t.has(await answer(() => run(sql)), expected, `${name}: ${sql}`)
      // Sequelize replaces the database's message for a duplicate with its own.
      const isReworded = name === 'Sequelize' && [DUPLICATE, DUPLICATE_ID].includes(sql)
      const logged = isReworded ? /SequelizeUniqueConstraintError/ : /violates [\w -]+ constraint/
      t.match(JSON.stringify(logs), logged, 'the error is logged')
    }
  }

  const { app: withoutMappers } = await build(t)
  let error
  await withoutMappers.register(basicAuth, { validate: async () => { throw error } })
  withoutMappers.get('/auth', { onRequest: withoutMappers.basicAuth }, () => 'never')
  withoutMappers.get('/conflict', (_request, reply) => reply.code(409).send(error))
  // Slonik's own errors are not on the list of internal errors.
  for (const [name, run] of Object.entries(libraries).filter(([name]) => name !== 'Slonik')) {
    for (const [url, status] of [['/conflict', 409], ['/auth', 500]]) {
      error = await errorOf(() => run(DUPLICATE))
      const response = await withoutMappers.inject({ url, headers: { authorization: `Basic ${btoa('a:b')}` } })
      t.hasStrict(problemOf(response), { status, detail: undefined }, `${name} ${url}`)
    }
  }
})

async function prismaFor (t, connection) {
  const file = workspace(t, {
    'schema.prisma': `
      generator client {
        provider = "prisma-client-js"
        output = "./client"
      }
      datasource db {
        provider = "postgresql"
      }
      model users {
        id Int @id
        email String @unique
      }`
  })
  // Generating needs no schema engine. Naming any file keeps Prisma from downloading one.
  const env = { CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, HOME: file() }
  await runNode([binary('prisma'), 'generate'], { cwd: file(), env })
  const adapter = new (require('@prisma/adapter-pg').PrismaPg)(connection)
  const prisma = new (require(file('client')).PrismaClient)({ adapter })
  t.teardown(() => prisma.$disconnect())
  return prisma
}

t.test('the table for Prisma, MySQL and SQLite describes their real errors', async (t) => {
  const table = `create table users (id integer primary key, email varchar(99) unique);
    insert into users values (1, '${SECRET}')`
  const prisma = await prismaFor(t, (await postgresWithUsers(t)).connection)
  const mysql = await startMariaDb(t)
  for (const sql of ['create database shop', 'use shop', ...table.split(';')]) await mysql.query(sql)
  const sqlite = new (require('better-sqlite3'))(':memory:').exec(table)
  const errors = [
    await errorOf(() => prisma.users.create({ data: { id: 2, email: SECRET } })),
    await errorOf(() => mysql.query(DUPLICATE)),
    await errorOf(() => sqlite.exec(DUPLICATE))
  ]
  const rows = [...readPage(PAGE).matchAll(/^\| .+ \| `(.+)` \| `(.+)` \| `(.+)` \|$/gm)]
  t.equal(rows.length, errors.length)
  for (const [index, [, code, expression, example]] of rows.entries()) {
    const error = errors[index]
    t.strictSame([error.code, await runCode(t, `return ${expression}`, { error })], [code, example])
  }

  const toConflict = () => httpErrors.conflict('That already exists', { code: 'DUPLICATE' })
  const mappers = [mapError('P2025', 404), mapError('P2002', toConflict)]
  const answer = routeOn((await build(t, { mappers })).app)
  t.equal((await answer(() => prisma.users.findUniqueOrThrow({ where: { id: 9 } }))).status, 404)
  t.has(await answer(() => Promise.reject(errors[0])), { status: 409, code: 'DUPLICATE' })
})

t.test("a model's validation errors become field errors, without their values", async (t) => {
  const sequelize = sequelizeFor((await postgresWithUsers(t)).connection)
  t.teardown(() => sequelize.close())
  const email = { type: require('sequelize').STRING, allowNull: false, validate: { len: [3, 99] } }
  const User = sequelize.define('user', { email }, { timestamps: false })
  const { default: mongoose }: any = await import('mongoose')
  const Pet = mongoose.model('Pet', {
    name: { type: String, required: true },
    owner: { age: Number },
    tag: { type: String, maxLength: 2 }
  })

  const answer = routeOn((await appFrom(t, PAGE, "A model's validation errors")).app)
  for (const [work, entries] of [
    [() => User.create({ id: 2 }), ['#/email is_null: is required']],
    [() => User.create({ id: 2, email: 'a' }), ['#/email len: is not valid']],
    [() => User.create({ id: 2, email: SECRET }), ['#/email not_unique: is taken']],
    [
      () => new Pet({ owner: { age: SECRET }, tag: SECRET }).validate(),
      ['#/name required: is required', '#/owner/age Number: is not valid', '#/tag maxlength: is not valid']
    ]
  ]) t.strictSame(entriesOf(await answer(work)).sort(), entries)
})

t.test("the recipe keeps Drizzle's parameters out of the log", async (t) => {
  const pool = new (require('pg').Pool)((await postgresWithUsers(t)).connection)
  t.teardown(() => pool.end())
  const { sql } = require('drizzle-orm')
  const hash = 'a "quoted"\n    at hash-of-password \\'
  const db = require('drizzle-orm/node-postgres').drizzle(pool)
  const insert = () => db.execute(sql`insert into users values (1, ${hash})`)
  const recipe = await runCode(t, `${blockOf(PAGE, "Keep Drizzle's parameters out of the log")}return logger`)
  for (const [options, isLogged] of [[{}, true], [recipe, false]]) {
    const lines = []
    const app = Fastify({ logger: { ...options, stream: { write: (line) => lines.push(JSON.parse(line)) } } })
    t.teardown(() => app.close())
    const answer = routeOn(await app.register(problemJson))
    for (const work of [insert, () => insert().catch((cause) => { throw httpErrors.conflict('Taken', { cause }) })]) {
      lines.length = 0
      await answer(work)
      t.equal(JSON.stringify(lines).includes('hash-of-password'), isLogged)
      t.match(JSON.stringify(lines), /violates unique constraint/)
    }
  }
})
