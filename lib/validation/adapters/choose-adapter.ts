import { isRecord } from '../../util/record'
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

// The more specific shapes come first.
const ADAPTERS = [
  zodAdapter, typeBox1Adapter, ajvAdapter, ajvLikeAdapter, typeBox0Adapter,
  joiAdapter, yupAdapter, valibotAdapter, arkTypeAdapter, standardSchemaAdapter
] as Array<Adapter<unknown>>

// The issues of these adapters are classified together, because a single issue can mislead.
// For a member named `type`, the issue of TypeBox 1.x looks like Ajv's.
const AJV_FAMILY: unknown[] = [typeBox1Adapter, ajvAdapter, ajvLikeAdapter]

/** Consecutive issues that one adapter reads. */
export interface Batch {
  adapter: Adapter<unknown>
  issues: unknown[]
}

/** For the issues of one validator. */
export function toBatch (issues: unknown[]): Batch {
  const adapter = ADAPTERS.find(({ accepts }) => issues.some((issue) => isRecord(issue) && accepts(issue)))
  return { adapter: adapter ?? standardSchemaAdapter as Adapter<unknown>, issues }
}

/** For the issues that were given to `validationError`, which may join those of validators and the app's own. */
export function toBatches (issues: unknown[]): Batch[] {
  const batches: Batch[] = []
  for (const issue of issues as Array<Record<PropertyKey, unknown>>) {
    const adapter = appIssuesAdapter.accepts(issue) ? appIssuesAdapter as Adapter<unknown> : toBatch([issue]).adapter
    const last = batches.at(-1)
    const isAjvFamily = AJV_FAMILY.includes(adapter) && AJV_FAMILY.includes(last?.adapter)
    if (last?.adapter === adapter || isAjvFamily) last!.issues.push(issue)
    else batches.push({ adapter, issues: [issue] })
  }
  return batches.map((batch) => AJV_FAMILY.includes(batch.adapter) ? toBatch(batch.issues) : batch)
}
