import { MODE_TITLES } from '../current/draw'
import { isStop } from '../modes'
import { type WakeSource, WakeSources } from './wake-sources'
import type { Watched } from './watched'

function works({ obstacle }: WakeSource): boolean {
  return !obstacle
}

/**
 * Raises `wake-up-impossible`. Sleeping with nothing armed at all raises nothing, because that is how firmware
 * switches itself off until the next reset.
 */
export function watchDeadWakeUps(watched: Watched): void {
  const { context, system } = watched
  system.power.entering.on((mode, by) => {
    const sources = new WakeSources(watched, mode, by)
    const deliberate = sources.deliberate()
    const others = deliberate.some(works) ? [] : sources.others()
    // With its clock kept running for a debugger, the core wakes for any interrupt.
    const debugged = isStop(mode) && system.dbgmcu.cr.DBG_STOP
    const stranded = !debugged && !deliberate.some(works) && !others.some(works)
    for (const source of stranded && deliberate.length === 0 ? others : deliberate) {
      const { name, obstacle } = source
      if (!obstacle) continue
      context.raise('wake-up-impossible', `${name} in ${MODE_TITLES[mode]}`, (site) => ({
        severity: deliberate.includes(source) ? 'warning' : 'note',
        message:
          `${site.function} enters ${MODE_TITLES[mode]}, which ${name} cannot end: ${obstacle.why}.` +
          (stranded ? ' Nothing else is set up to end it, so the chip sleeps until it is reset.' : ''),
        fix: obstacle.fix,
      }))
    }
  })
}
