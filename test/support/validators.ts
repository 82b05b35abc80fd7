import { FormatRegistry, Type } from '@sinclair/typebox'
import { build, problemOf } from './app'

FormatRegistry.Set('email', (text) => text.includes('@'))

export const ALL_ERRORS = {
  ajv: { customOptions: { allErrors: true, verbose: true, removeAdditional: false, coerceTypes: false, strict: false } }
}

/** Each validator, with the TypeBox that builds its schemas. */
export async function validators () {
  const [provider5, provider6, zod] = await Promise.all([
    require('type-provider-typebox-5'), import('@fastify/type-provider-typebox'), import('fastify-type-provider-zod')
  ])
  return {
    Ajv: { Type },
    'TypeBox 0.34': { Type, compiler: provider5.TypeBoxValidatorCompiler },
    'TypeBox 1.x': { Type: provider6.Type, compiler: provider6.TypeBoxValidatorCompiler },
    Zod: { compiler: zod.validatorCompiler }
  }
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
