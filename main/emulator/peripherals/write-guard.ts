import type { Context } from '../kernel/context'
import type { NamedField, Register } from '../kernel/register'

/** A condition under which the hardware drops writes. */
export interface WriteGuard {
  holds(): boolean
  /** Completes "while ...". */
  readonly reason: string
  readonly fix: string
  /** The bits that it protects; all of them by default. */
  readonly bits?: number
}

/** The lanes of a write that get past `guards`. Raises `write-ignored` if the rest would have changed something. */
export function unguardedLanes(
  context: Context,
  register: Register,
  guards: readonly WriteGuard[],
  data: number,
  lanes: number,
): number {
  for (const guard of guards) {
    const blocked = lanes & (guard.bits ?? -1)
    if (blocked === 0 || !guard.holds()) continue
    lanes &= ~blocked
    const present = register.peek()
    const lost = register.fields.filter((each) => (changesOf(each, present, data) & each.mask & blocked) !== 0)
    if (lost.length === 0) continue
    context.raise('write-ignored', `${register.fullName}: ${guard.reason}`, (site) => ({
      severity: 'warning',
      message:
        `${site.function} writes ${register.fullName} (${lost.map((each) => each.name).join(', ')}) ` +
        `while ${guard.reason}: the write is ignored.`,
      fix: guard.fix,
    }))
  }
  return lanes
}

function changesOf({ access = 'rw' }: NamedField, present: number, data: number): number {
  if (access === 'rw') return present ^ data
  if (access === 'rc_w0') return present & ~data
  return access === 'w' ? data : 0
}
