import type { IssueNode } from './issue-tree'
import type { Placed } from './placed-schema'
import type { Rivals } from './rivals'

/** One place in the value, with the schemas that apply there. */
export interface Place {
  node: IssueNode
  value: unknown
  schemas: Placed[]
  rivals: Rivals
  /** The issues here may come from any branch of a union, or from any item that `contains` has tried. */
  isInsideUnion: boolean
}
