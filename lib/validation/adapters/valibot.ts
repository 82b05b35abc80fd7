import { type Adapter, keysOfPath } from '../failure'
import { cutLongTexts } from '../long-texts'
import { type Refusal, soleSuspect } from '../unions/choose-branch'
import { isMissing, reasonOf, type ValibotIssue } from './valibot-issue'

const STOCK_MESSAGE = /^Invalid [\w -]+: (Expected [^]* but received|Received) /

export const valibotAdapter: Adapter<ValibotIssue> = {
  accepts: (issue) => typeof issue.kind === 'string' && typeof issue.received === 'string',
  toFailureItems: (issues) => issues,
  read (reported) {
    const issue = blameInUnion(reported)
    return { ...reasonOf(issue), keys: keysOfPath(issue.path), appMessage: isStock(issue) ? undefined : issue.message }
  }
}

// The translations of @valibot/i18n quote the value too.
function isStock ({ message, lang, received }: ValibotIssue): boolean {
  return STOCK_MESSAGE.test(message) || (lang !== undefined && message.includes(received))
}

function blameInUnion (issue: ValibotIssue): ValibotIssue {
  if (issue.type !== 'union' || issue.issues === undefined || !isStock(issue)) return issue
  const suspect = soleSuspect(issue.issues, refusalOf)
  if (suspect?.path === undefined) return issue
  return blameInUnion({ ...cutLongTexts(suspect), path: [...issue.path ?? [], ...suspect.path] })
}

function refusalOf (issue: ValibotIssue): Refusal {
  if (issue.path === undefined) return issue.kind === 'schema' ? 'type of the whole' : 'other'
  if (issue.path.length === 1 && isMissing(issue)) return 'missing key'
  return /^(literal|picklist|enum|variant|union)$/.test(issue.type) ? 'literal' : 'other'
}
