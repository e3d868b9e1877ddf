import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { describe } from 'vitest'

export function hasTool(name) {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, name)))
}

/** A suite that needs system tools. Without them it is skipped by name, or fails where no skip is allowed. */
export function describeWith(tools, title, body) {
  const missing = tools.filter((tool) => !hasTool(tool)).join(', ')
  if (!missing) return describe(title, body)
  if (process.env.L4BENCH_NO_SKIP) throw new Error(`"${title}" needs ${missing}`)
  process.stderr.write(`Skipped "${title}": ${missing} is not installed\n`)
  return describe.skip(title, body)
}
