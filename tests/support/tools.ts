import { describe } from 'vitest'
import { findTool, mustSkip } from './system'

export function hasTool(name) {
  return findTool(name) !== undefined
}

/** A suite that needs system tools. Without them it is skipped by name, or fails where no skip is allowed. */
export function describeWith(tools, title, body) {
  const missing = tools.filter((tool) => !hasTool(tool))
  return (mustSkip(title, missing) ? describe.skip : describe)(title, body)
}
