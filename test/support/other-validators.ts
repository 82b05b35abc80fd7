import Joi from 'joi'
import * as v from 'valibot'
import * as yup from 'yup'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'

/** Gives what `validate` throws as the error, as Fastify's docs do for Yup. */
const catching = (validate) => ({ schema }) => (data) => {
  try {
    return { value: validate(schema, data) }
  } catch (error) {
    return { error }
  }
}

export const standardCompiler = ({ schema }) => (data) => {
  const { issues, value } = schema['~standard'].validate(data)
  return issues ? { error: issues } : { value }
}

export const zodCompiler = ({ schema }) => (data) => schema.safeParse(data)

/** Each library with one schema, in its own words, and the ways in which apps plug it in. */
export async function otherValidators () {
  const [ark2, ark3, zodOpenApi] = await Promise.all([
    import('arktype-2'),
    import('arktype'),
    import('fastify-zod-openapi')
  ])
  const zodSchema = (zod) => zod.object({
    pin: zod.string().regex(/^\d+$/),
    age: zod.number().gt(0),
    role: zod.enum(['admin', 'user']),
    items: zod.array(zod.object({ name: zod.string().max(3) }))
  }).strict()
  const arkSchema = ({ type }) => type({
    '+': 'reject',
    pin: /^\d+$/,
    age: 'number > 0',
    role: "'admin' | 'user'",
    items: type({ name: 'string <= 3' }).array()
  })
  const parse = catching((schema, data) => schema.parse(data))
  const assert = catching((schema, data) => schema.assert(data))

  return {
    Joi: {
      schema: Joi.object({
        pin: Joi.string().pattern(/^\d+$/).required(),
        age: Joi.number().greater(0).required(),
        role: Joi.valid('admin', 'user').required(),
        items: Joi.array().items(Joi.object({ name: Joi.string().max(3).required() })).required()
      }),
      compilers: [({ schema }) => (data) => schema.validate(data, { abortEarly: false })]
    },
    Yup: {
      schema: yup.object({
        pin: yup.string().matches(/^\d+$/).required(),
        age: yup.number().moreThan(0).required(),
        role: yup.string().oneOf(['admin', 'user']).required(),
        items: yup.array(yup.object({ name: yup.string().max(3).required() })).required()
      }).noUnknown(),
      compilers: [catching((schema, data) => schema.validateSync(data, { abortEarly: false, strict: true }))]
    },
    Valibot: {
      schema: v.strictObject({
        pin: v.pipe(v.string(), v.regex(/^\d+$/)),
        age: v.pipe(v.number(), v.gtValue(0)),
        role: v.picklist(['admin', 'user']),
        items: v.array(v.object({ name: v.pipe(v.string(), v.maxLength(3)) }))
      }),
      compilers: [catching(v.parse), standardCompiler]
    },
    'Zod 3': { schema: zodSchema(z3), compilers: [parse, standardCompiler] },
    'Zod 4': { schema: zodSchema(z), compilers: [parse, standardCompiler, zodOpenApi.validatorCompiler] },
    'ArkType 2': { schema: arkSchema(ark2), compilers: [assert, standardCompiler] },
    'ArkType 3': { schema: arkSchema(ark3), compilers: [assert, standardCompiler] }
  }
}
