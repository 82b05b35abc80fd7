import { pathToFileURL } from 'node:url'
import ts from 'typescript'
import { blockOf, moduleOf } from '../../support/docs'
import { bareApp } from './app'
import { workspace } from './tools'

/** Runs JavaScript or TypeScript as a module beside this package's dependencies, with the given names in scope. */
export async function runCode (t, code, scope = {}) {
  const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ESNext }
  const { outputText } = ts.transpileModule(moduleOf(code, Object.keys(scope)), { compilerOptions })
  const file = workspace(t, { 'block.mjs': outputText })
  return (await import(pathToFileURL(file('block.mjs')).href)).run(scope)
}

/** Runs the first block under a heading on a new app. */
export async function appFrom (t, page, heading, scope = {}, serverOptions = {}) {
  const built = bareApp(t, serverOptions)
  await runCode(t, blockOf(page, heading) ?? blockOf(page, heading, 'ts'), { app: built.app, ...scope })
  return built
}
