import type { Line } from '../../kernel/signal'
import type { Adc } from './adc'
import { AWD1, type GroupName } from './registers'

/**
 * The three analog watchdogs, RM0351 16.3.28. `level` is a result on a scale of 12 bits, before any offset.
 * Each output follows the last conversion that its watchdog guards. Returns the flags to set.
 */
export function watch(adc: Adc, outputs: readonly Line[], group: GroupName, channel: number, level: number): number {
  const { cfgr, awdcr, tr } = adc
  if (!cfgr.AWD1EN && !cfgr.JAWD1EN && (awdcr[0].cell.value | awdcr[1].cell.value) === 0) return 0
  let flags = 0
  for (let i = 0; i < tr.length; i++) {
    const guarded =
      i === 0
        ? (group === 'regular' ? cfgr.AWD1EN : cfgr.JAWD1EN) && (!cfgr.AWD1SGL || cfgr.AWD1CH === channel)
        : ((awdcr[i - 1].cell.value >>> channel) & 1) !== 0
    if (!guarded) continue
    const compared = i === 0 ? level : level >>> 4
    const outside = compared < (tr[i].value & 0xffff) || compared > tr[i].value >>> 16
    if (outside) flags |= AWD1 << i
    outputs[i].set(outside)
  }
  return flags
}
