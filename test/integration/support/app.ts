import Fastify from 'fastify'
import problemJson from 'fastify-problem-json'
import { appBuilders } from '../../support/app-builders'

export * from '../../support/problem'
export const { bareApp, build, thrower } = appBuilders(Fastify, problemJson)
