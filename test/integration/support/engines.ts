import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync } from 'node:fs'
import { userInfo } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { workspace } from './tools'

/** PostgreSQL in this process, with a server on loopback. */
export async function startPostgres (t) {
  const { PGlite } = await import('@electric-sql/pglite')
  const { PGLiteSocketServer } = await import('@electric-sql/pglite-socket')
  const db = await PGlite.create()
  const server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0, maxConnections: 50 })
  await server.start()
  t.teardown(() => server.stop().then(() => db.close()))
  const port = Number(server.getServerConn().split(':')[1])
  return { db, connection: { host: '127.0.0.1', port, user: 'postgres', database: 'postgres' } }
}

/** A connection of mysql2 to a new MariaDB, which listens only on a Unix socket. */
export async function startMariaDb (t) {
  const file = workspace(t)
  mkdirSync(file('data'))
  const flags = ['--no-defaults', `--datadir=${file('data')}`, `--user=${userInfo().username}`]
  execFileSync('mariadb-install-db', flags, { stdio: 'ignore' })
  const socketPath = file('socket')
  const env = { PATH: `${process.env.PATH}:/usr/sbin` }
  const serverFlags = [...flags, '--skip-networking', '--skip-grant-tables', `--socket=${socketPath}`]
  const server = spawn('mariadbd', serverFlags, { env, stdio: 'ignore' })
  t.teardown(() => server.kill('SIGKILL') && once(server, 'exit'))
  for (let triesLeft = 100; ; triesLeft--) {
    try {
      const connection = await require('mysql2/promise').createConnection({ socketPath, user: 'root' })
      t.teardown(() => connection.end())
      return connection
    } catch (error) {
      if (triesLeft === 0) throw error
      await sleep(200)
    }
  }
}
