import type { Adapter } from '../failure'
import { ajvAdapter, ajvLikeAdapter } from './ajv'
import { appIssuesAdapter } from './app-issues'
import { arkTypeAdapter } from './arktype'
import { joiAdapter } from './joi'
import { standardSchemaAdapter } from './standard-schema'
import { typeBox0Adapter } from './typebox-0'
import { typeBox1Adapter } from './typebox-1'
import { valibotAdapter } from './valibot'
import { yupAdapter } from './yup'
import { zodAdapter } from './zod'

// The more particular shapes come first.
const ADAPTERS = [
  zodAdapter, typeBox1Adapter, ajvAdapter, ajvLikeAdapter, typeBox0Adapter,
  joiAdapter, yupAdapter, valibotAdapter, arkTypeAdapter, standardSchemaAdapter
] as Array<Adapter<unknown>>

/** @param isFromApp The issues were given to `validationError`, so they may be the app's own. */
export function chooseAdapter (issues: unknown[], isFromApp: boolean): Adapter<unknown> {
  const all = issues as Array<Record<PropertyKey, unknown>>
  if (isFromApp && all.every(appIssuesAdapter.accepts)) return appIssuesAdapter as Adapter<unknown>
  // One issue alone can mislead: that of TypeBox 1.x for a member named `type` looks like Ajv's.
  return ADAPTERS.find((adapter) => all.some(adapter.accepts))!
}
