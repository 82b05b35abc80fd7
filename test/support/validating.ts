import { build, problemOf } from './app'

export const ALL_ERRORS = {
  ajv: { customOptions: { allErrors: true, verbose: true, removeAdditional: false, coerceTypes: false, strict: false } }
}

/** A function that posts a body to a route with this schema, and returns the problem. */
export async function validating (
  t,
  body,
  { compiler = undefined, options = {}, server = ALL_ERRORS, shared = [] } = {}
) {
  const { app } = await build(t, options, server)
  if (compiler !== undefined) app.setValidatorCompiler(compiler)
  for (const schema of shared) app.addSchema(schema)
  app.post('/', { schema: { body } }, () => 'fine')
  return async (value) =>
    problemOf(
      await app.inject({
        method: 'POST',
        url: '/',
        headers: { 'content-type': 'application/json' },
        payload: JSON.stringify(value)
      })
    )
}

export const entry = (pointer, code, detail) => ({ detail, pointer, in: 'body', code })

/** The entries of a validation problem, one line each, sorted. */
export const linesOf = ({ errors }) => errors.map(({ pointer, code, detail }) => `${pointer} ${code}: ${detail}`).sort()
