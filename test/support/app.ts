import Fastify from 'fastify'
import problemJson from '../../lib'
import { appBuilders } from './app-builders'

export * from './problem'
export const { bareApp, build, thrower } = appBuilders(Fastify, problemJson)
