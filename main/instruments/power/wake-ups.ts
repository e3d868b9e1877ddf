import type { Instant } from '../../emulator/kernel/time'
import { earlier, isBefore, later } from '../moments'
import { countBefore, type PowerRecord } from './record'

/** A chip that has changed state this often since it woke counts as staying awake. */
const MOST_CHANGES_AWAKE = 200_000

export function firstWakeUpFrom(record: PowerRecord, moment: Instant): Instant | null {
  const firsts = [...record.wakeUps.values()].flatMap((moments) => {
    const index = countBefore(moments, later(moment, record.start))
    return index < moments.length ? [moments.time(index)] : []
  })
  return firsts.length > 0 ? firsts.reduce(earlier) : null
}

export function lastWakeUpBefore(record: PowerRecord, moment: Instant): Instant | null {
  const lasts = [...record.wakeUps.values()].flatMap((moments) => {
    const index = countBefore(moments, moment) - 1
    return index >= 0 && !isBefore(moments.time(index), record.start) ? [moments.time(index)] : []
  })
  return lasts.length > 0 ? lasts.reduce(later) : null
}

/** When the chip is next in the mode that this wake-up ended, or in a deeper one; the present if it has not been. */
export function awakeUntil({ entries, now }: PowerRecord, wakeUp: Instant): Instant {
  const before = Math.max(0, countBefore(entries, wakeUp) - 1)
  const { mode } = entries.stateAt(before)
  for (let index = before + 2; index < Math.min(entries.length, before + MOST_CHANGES_AWAKE); index++) {
    if (entries.stateAt(index).mode >= mode) return entries.time(index)
  }
  return now
}
