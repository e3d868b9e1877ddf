import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

export function findTool(name) {
  const paths = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name))
  return paths.find((path) => existsSync(path))
}

/** Whether a suite lacks something. It is then named as skipped, or fails where no skip is allowed. */
export function mustSkip(title, missing) {
  if (missing.length === 0) return false
  if (process.env.L4BENCH_NO_SKIP) throw new Error(`"${title}" needs ${missing.join(', ')}`)
  process.stderr.write(`Skipped "${title}": ${missing.join(', ')} is not installed\n`)
  return true
}
