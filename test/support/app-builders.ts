import { problemOf } from './problem'

/** The core tests pass the plugin's source, and the integration tests the packed package. */
export function appBuilders (Fastify, problemJson) {
  /** An app without the plugin, whose log lines are in `logs`. */
  function bareApp (t, serverOptions = {}) {
    const logs = []
    const app: any = Fastify({
      logger: { stream: { write: (line) => logs.push(JSON.parse(line)) } },
      forceCloseConnections: true,
      ...serverOptions
    })
    t.teardown(() => app.close())
    const at = (level) => () => logs.filter((line) => line.level === level)
    return { app, logs, warnings: at(40), errors: at(50) }
  }

  async function build (t, options = {}, serverOptions = {}) {
    const built = bareApp(t, serverOptions)
    await built.app.register(problemJson, options)
    return built
  }

  /** An app with one route that throws whatever `answer` is given. */
  async function thrower (t, options = {}, serverOptions = {}) {
    const built = await build(t, options, serverOptions)
    let next
    built.app.get('/', async (_request, reply) => {
      next.before?.(reply)
      throw next.value
    })
    async function respond (value, { before = undefined, ...request } = {}) {
      next = { value, before }
      built.logs.length = 0
      return built.app.inject({ url: '/', ...request })
    }
    return { ...built, respond, answer: async (value, request = {}) => problemOf(await respond(value, request)) }
  }

  return { bareApp, build, thrower }
}
