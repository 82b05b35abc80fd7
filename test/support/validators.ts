import { FormatRegistry, Type } from '@sinclair/typebox'

FormatRegistry.Set('email', (text) => text.includes('@'))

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
