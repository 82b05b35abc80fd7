import { createServer } from 'node:net'
import auth from '@fastify/auth'
import basicAuth from '@fastify/basic-auth'
import { buildSync } from 'esbuild'
import t from 'tap'
import { build, problemOf, SECRET } from './support/app'
import { listenOnLoopback } from './support/mock'
import { runNode, workspace } from './support/tools'

const host = '127.0.0.1'

function postgresRefusal (socket) {
  const fields = Buffer.from(`SFATAL\0C28P01\0Mpassword authentication failed for user "${SECRET}"\0\0`)
  const head = Buffer.from('E\0\0\0\0')
  head.writeInt32BE(fields.length + 4, 1)
  socket.once('data', () => socket.end(Buffer.concat([head, fields])))
}

function mysqlRefusal (socket) {
  const body = Buffer.from(`\xff\x15\x04#28000Access denied for user ${SECRET}`, 'latin1')
  socket.end(Buffer.concat([Buffer.from([body.length, 0, 0, 0]), body]))
}

function redisRefusal (socket) {
  socket.on('data', (commands) => socket.write(`-WRONGPASS ${SECRET}\r\n`.repeat(`${commands}`.match(/^\*/gm).length)))
}

async function withPostgresJs (options) {
  const sql = (await import('postgres')).default(options)
  await sql`select 1`.finally(() => sql.end({ timeout: 0 }))
}

/** Calls that fail inside the real packages, against servers that refuse or hang up. */
async function failingCalls (t) {
  const serve = (onConnection) => listenOnLoopback(t, createServer(onConnection))
  const postgres = { host, port: await serve(postgresRefusal), user: 'shop', password: 'dummy', database: 'shop' }
  const hangUp = { host, port: await serve((socket) => socket.resume().end()), user: 'shop' }
  const silent = { host, port: await serve(() => {}), user: 'shop' }
  const mysql = { host, port: await serve(mysqlRefusal), user: 'shop' }
  const redis = { host, port: await serve(redisRefusal) }
  const prisma = require('@prisma/client/runtime/client')
  const typeorm = require('typeorm')

  return {
    pg: () => new (require('pg').Client)(postgres).connect(),
    'pg, a lost connection': () => new (require('pg').Client)(hangUp).connect(),
    'postgres.js': () => withPostgresJs(postgres),
    'postgres.js, a lost connection': () => withPostgresJs({ ...hangUp, connect_timeout: 0.2 }),
    'postgres.js, a timeout': () => withPostgresJs({ ...silent, connect_timeout: 0.05 }),
    mysql2: () => require('mysql2/promise').createConnection(mysql),
    'mysql2, a lost connection': () => require('mysql2/promise').createConnection(hangUp),
    mongodb: () => require('mongodb').MongoClient.connect(`mongodb://${host}:${hangUp.port}`, {
      serverSelectionTimeoutMS: 50
    }),
    'mongodb, a duplicate key': () => {
      throw new (require('mongodb').MongoServerError)({ errmsg: SECRET, code: 11000 })
    },
    'better-sqlite3': () => { throw new (require('better-sqlite3').SqliteError)(SECRET, 'SQLITE_CANTOPEN') },
    ioredis: async () => {
      const client = new (require('ioredis'))({ ...redis, retryStrategy: null }).on('error', () => {})
      await client.get('key').finally(() => client.disconnect())
    },
    redis: () => require('@redis/client')
      .createClient({ socket: { ...redis, reconnectStrategy: false }, password: 'dummy' })
      .on('error', () => {})
      .connect(),
    'redis, a closed client': () => require('@redis/client').createClient({ socket: redis }).get('key'),
    prisma: () => { throw new prisma.PrismaClientKnownRequestError(SECRET, { code: 'P2002', clientVersion: '7' }) },
    'prisma, at start-up': () => { throw new prisma.PrismaClientInitializationError(SECRET, '7') },
    drizzle: () => require('drizzle-orm/node-postgres').drizzle({ connection: postgres }).execute(`select '${SECRET}'`),
    sequelize: () => new (require('sequelize').Sequelize)({ dialect: 'postgres', ...postgres }).authenticate(),
    typeorm: () => new typeorm.DataSource({ type: 'postgres', ...postgres }).initialize(),
    'typeorm, a query': () => { throw new typeorm.QueryFailedError('select', [], new Error(SECRET)) },
    knex: async () => {
      const knex = require('knex')({ client: 'pg', connection: postgres, log: { warn () {} } })
      await knex.raw('select 1').finally(() => knex.destroy())
    },
    'MikroORM, a lost connection': async () => {
      const { MikroORM } = await import('@mikro-orm/postgresql')
      const orm = new MikroORM({ ...hangUp, dbName: 'shop', entities: [], discovery: { warnWhenNoEntities: false } })
      await orm.em.fork().execute('select 1').finally(() => orm.close())
    },
    objection: async () => {
      const knex = require('knex')({ client: 'pg', connection: postgres, log: { warn () {} } })
      class User extends require('objection').Model { static tableName = 'users' }
      await (User as any).query(knex).where({ name: SECRET }).execute().finally(() => knex.destroy())
    },
    'knex, a full pool': () => { throw new (require('knex').KnexTimeoutError)(SECRET) }
  }
}

t.test("a database that is down is not the client's fault, and its words stay in the log", async (t) => {
  const { app, logs, errors, warnings } = await build(t)
  let call
  const check = async () => { await call() }
  await app.register(auth).register(basicAuth, { validate: check })
  app.get('/auth', { preHandler: app.auth([check]) }, () => 'never')
  app.get('/basic', { onRequest: app.basicAuth }, () => 'never')
  app.get('/conflict', (_request, reply) => check().catch((error) => reply.code(409).send(error)))
  const headers = { authorization: `Basic ${btoa('ann:password')}` }

  for (const [name, failingCall] of Object.entries(await failingCalls(t))) {
    call = failingCall
    for (const [url, expected, lines] of [
      ['/auth', 500, errors],
      ['/basic', 500, errors],
      ['/conflict', 409, warnings]
    ]) {
      logs.length = 0
      const { status, detail, code } = problemOf(await app.inject({ url, headers }))
      t.strictSame(status, expected, `${name} ${url}`)
      t.equal(detail, undefined, `${name} ${url}`)
      t.equal(code, undefined, `${name} ${url}`)
      t.match(lines(), [{ err: { stack: / at / } }], `${name} ${url}`)
    }
  }

  call = () => { throw new Error('Wrong key') }
  for (const url of ['/auth', '/basic']) t.has(problemOf(await app.inject({ url, headers })), { detail: 'Wrong key' })
})

t.test('"no such row" under basic-auth is a 401 without the words of the ORM', async (t) => {
  const { app, errors } = await build(t)
  const prisma = require('@prisma/client/runtime/client')
  const noRow = {
    typeorm: () => new (require('typeorm').EntityNotFoundError)('User', { name: SECRET }),
    sequelize: () => new (require('sequelize').EmptyResultError)(SECRET),
    prisma: () => new prisma.PrismaClientKnownRequestError(SECRET, { code: 'P2025', clientVersion: '7' })
  }
  await app.register(basicAuth, { validate: async (name) => { throw noRow[name]() } })
  app.get('/', { onRequest: app.basicAuth }, () => 'never')
  for (const name of Object.keys(noRow)) {
    const response = await app.inject({ url: '/', headers: { authorization: `Basic ${btoa(`${name}:password`)}` } })
    t.hasStrict(problemOf(response), { status: 401, detail: undefined, code: undefined }, name)
  }
  t.strictSame(errors(), [])
})

t.test('"no such row" of Objection and MikroORM is not an outage', async (t) => {
  const { app } = await build(t)
  const noRow = {
    objection: [new (require('objection').NotFoundError)({}), 404],
    mikro: [(await import('@mikro-orm/core')).NotFoundError.findOneFailed('User', { id: 1 }), 401]
  }
  await app.register(basicAuth, { validate: async (name) => { throw noRow[name][0] } })
  app.get('/', { onRequest: app.basicAuth }, () => 'never')
  for (const [name, [, status]] of Object.entries(noRow)) {
    const response = await app.inject({ url: '/', headers: { authorization: `Basic ${btoa(`${name}:password`)}` } })
    t.equal(problemOf(response).status, status, name)
  }
})

t.test('the errors of drivers are known in a minified bundle, without __proto__', async (t) => {
  const port = await listenOnLoopback(t, createServer(redisRefusal))
  const file = workspace(t, {
    'main.js': `
      const { toProblem } = require('fastify-problem-json')
      const { QueryFailedError } = require('typeorm/error/QueryFailedError')
      const statusOf = (error) => toProblem(Object.assign(error, { statusCode: 401 })).status
      const redis = new (require('ioredis'))({ host: '${host}', port: ${port}, retryStrategy: null })
      const replyError = new Promise((resolve) => redis.on('error', resolve).get('key').catch(resolve))
      replyError.then((error) => {
        console.log(statusOf(error), statusOf(new QueryFailedError('select', [], new Error('down'))))
        redis.disconnect()
      })`
  })
  for (const [keepNames, expected] of [[false, /^500 /], [true, /^500 500\n/]]) {
    const options = { bundle: true, minify: true, keepNames, platform: 'node', logLevel: 'error' } as const
    buildSync({ ...options, entryPoints: [file('main.js')], outfile: file('bundle.js') })
    t.match((await runNode(['--disable-proto=throw', file('bundle.js')])).stdout, expected)
  }
})
