import t from 'tap'
import { problemOf, SECRET } from './support/app'
import { appFrom } from './support/docs'

t.test('the recipe for SQL constraints, on PostgreSQL', async (t) => {
  const { PGlite } = await import('@electric-sql/pglite')
  const db = new PGlite()
  t.teardown(() => db.close())
  await db.exec(`
    create table users (id integer primary key, email text unique not null);
    create table orders (user_id integer references users);
    insert into users values (1, '${SECRET}');
    insert into orders values (1)`)
  const { app, logs } = await appFrom(t, 'docs/recipes.md', 'SQL constraints')
  let statement
  app.post('/', () => db.query(statement))

  const inUse = { status: 409, detail: 'A related record is missing, or still in use' }
  const cases = [
    [`insert into users values (2, '${SECRET}')`, { status: 400, errors: [{ pointer: '#/email', code: 'taken' }] }],
    ["insert into users values (1, 'other')", { status: 409, detail: 'That already exists' }],
    ['insert into orders values (9)', inUse],
    ['delete from users', inUse],
    ['insert into users values (3, null)', { status: 500, detail: undefined }]
  ]
  for (const [sql, expected] of cases) {
    statement = sql
    logs.length = 0
    t.has(problemOf(await app.inject({ method: 'POST', url: '/' })), expected, sql)
    t.match(JSON.stringify(logs), /violates [\w -]+ constraint/, 'the error is logged')
  }
})
