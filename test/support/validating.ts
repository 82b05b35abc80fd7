import { build, problemOf } from './app'

export const ALL_ERRORS = {
  ajv: { customOptions: { allErrors: true, verbose: true, removeAdditional: false, coerceTypes: false, strict: false } }
}

/** A function that posts a body to a route with this schema, and returns the problem. */
export async function validating (t, body, { compiler = undefined, options = {}, server = ALL_ERRORS } = {}) {
  const { app } = await build(t, options, server)
  if (compiler !== undefined) app.setValidatorCompiler(compiler)
  app.post('/', { schema: { body } }, () => 'fine')
  return async (value) => problemOf(await app.inject({
    method: 'POST', url: '/', headers: { 'content-type': 'application/json' }, payload: JSON.stringify(value)
  }))
}
