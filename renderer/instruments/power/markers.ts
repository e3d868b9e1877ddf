import type { WakeUps } from '../../../preload/instruments/power'
import { formatCount } from './figures'

/** The wake-ups from `at` until the next label. */
export interface Label {
  readonly at: number
  readonly text: string
}

const LABEL_PIXELS = 130

/** "RTC_WKUP, SysTick ×240". The rarest source comes first, since a label may be cut short and that one is news. */
export function describeWakeUps(groups: readonly WakeUps[]): string {
  const counts = new Map<string, number>()
  for (const { source, count } of groups) counts.set(source, (counts.get(source) ?? 0) + count)
  return [...counts]
    .sort((a, b) => a[1] - b[1])
    .map(([source, count]) => (count > 1 ? `${source} ×${formatCount(count)}` : source))
    .join(', ')
}

/** Gathers wake-ups, in order of time, under labels that have room. Their grid of time holds still in a pan. */
export function labelsOf(groups: readonly WakeUps[], secondsPerPixel: number): Label[] {
  const cell = LABEL_PIXELS * secondsPerPixel
  const clusters: WakeUps[][] = []
  for (const group of groups) {
    const last = clusters.at(-1)
    const sameCell = last && Math.floor(last[0].at / cell) === Math.floor(group.at / cell)
    if (last && (sameCell || group.at - last[0].at < cell / 2)) last.push(group)
    else clusters.push([group])
  }
  return clusters.map((cluster) => ({ at: cluster[0].at, text: describeWakeUps(cluster) }))
}
