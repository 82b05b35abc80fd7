import type { RouteSchema } from '../../json-schema/route-schema'
import { hasReference, type Schema, type Subschema } from '../../json-schema/schema'
import { type Step, stepsToChild, UNION_KEYWORDS, type UnionKeyword } from '../../json-schema/walk'
import { escapeKey } from '../../util/json-pointer'
import { isRecord } from '../../util/record'
import type { AjvIssue } from '../adapters/ajv-issue'
import type { IssueNode } from './issue-tree'

/** A schema, together with the path that Ajv uses for it in `schemaPath`. */
export interface SchemaWithPath {
  schema: Subschema
  /** From the root, or from the target of the last `$ref`. */
  path: string
  /** That `$ref`, and any `$ref` that pointed directly to it. Ajv's path begins with one of these, or else with `#`. */
  references: string[]
  /**
   * Ajv ignores a `default` in a branch, unless it compiles the branch separately.
   * It does that for a `$ref` target that has a `$ref` itself.
   */
  fillsDefaults: boolean
}

/** One place in the value, with the schemas that apply there. */
export interface Place {
  node: IssueNode
  value: unknown
  schemas: SchemaWithPath[]
  rivals: Rivals
  /** The issues here may come from any branch of a union, or from any item that `contains` has tried. */
  isInsideUnion: boolean
}

/**
 * Rivals are the branches that the client did not mean.
 * These are their schemas at one place in the value, for the branches that Ajv tried before the chosen branch and after
 * it. Few issues need them, so each list is computed on first use.
 */
export interface Rivals {
  earlier: () => SchemaWithPath[]
  later: () => SchemaWithPath[]
}

export function rootWithPath (schema: Subschema): SchemaWithPath {
  return { schema, path: '', references: [], fillsDefaults: true }
}

function follow ({ path, references, fillsDefaults }: SchemaWithPath, steps: Step[]): SchemaWithPath[] {
  return steps.flatMap(([keys, schema]) => {
    const rest = keys.map((key) => `/${encodeURIComponent(escapeKey(String(key)))}`).join('')
    return schema === undefined ? [] : { schema, path: path + rest, references, fillsDefaults }
  })
}

export function childrenWithPaths (parents: SchemaWithPath[], value: unknown, key: string): SchemaWithPath[] {
  return parents.flatMap((parent) => follow(parent, stepsToChild(parent.schema, value, key)))
}

/**
 * Returns the schemas, and every subschema that applies to the same value.
 * For a union, `branchesToFollow` selects the branches.
 */
export function expandWithPaths (
  schemas: SchemaWithPath[],
  route: RouteSchema | undefined,
  branchesToFollow: (union: SchemaWithPath) => SchemaWithPath[]
): SchemaWithPath[] {
  const all = [...schemas]
  const targets = new Set<Subschema>()
  // The loop also visits the items that it adds to the list.
  for (const located of all) {
    const { schema, path, references } = located
    if (typeof schema !== 'object') continue
    const target = route?.resolve(schema)
    if (target !== undefined && !targets.has(target)) {
      targets.add(target)
      all.push({
        schema: target,
        path: '',
        references: [...path === '' ? references : [], schema.$ref!],
        fillsDefaults: located.fillsDefaults || hasReference(target)
      })
    }
    all.push(...follow(located, stepsInPlace(schema)), ...branchesToFollow(located))
  }
  return all
}

export function branchesOf (union: SchemaWithPath, keyword: UnionKeyword): SchemaWithPath[] {
  const branches = (union.schema as Schema)[keyword] ?? []
  return follow({ ...union, fillsDefaults: false }, branches.map((branch, index) => [[keyword, index], branch]))
}

/** Returns the schemas, and every subschema that applies to the same value, including all branches of unions. */
export function followEveryBranch (schemas: SchemaWithPath[], route: RouteSchema | undefined): SchemaWithPath[] {
  return expandWithPaths(schemas, route, (union) => UNION_KEYWORDS.flatMap((keyword) => branchesOf(union, keyword)))
}

/** Whether Ajv's path for the issue leads to this schema. An issue without a path may come from anywhere. */
export function isAt ({ schemaPath, keyword }: AjvIssue, { path, references }: SchemaWithPath): boolean {
  if (schemaPath === undefined) return true
  const end = `${path}/${keyword}`
  if (!schemaPath.endsWith(end)) return false
  const start = schemaPath.slice(0, -end.length)
  return start === '#' || references.includes(start)
}

/**
 * Ajv compiles a large or recursive `$ref` target separately.
 * Then `schemaPath` does not show which target an issue is from.
 */
export function isPathAmbiguous ({ schemaPath, keyword }: AjvIssue, { path, references }: SchemaWithPath): boolean {
  return references.length > 0 && schemaPath === `#${path}/${keyword}`
}

function stepsInPlace ({ allOf = [], then, else: otherwise, dependencies }: Schema): Step[] {
  const dependent = Object.entries(dependencies ?? {}).filter(([, part]) => isRecord(part))
  return [
    ...allOf.map((part, index): Step => [['allOf', index], part]),
    ...dependent.map(([key, part]): Step => [['dependencies', key], part as Schema]),
    [['then'], then],
    [['else'], otherwise]
  ]
}
