import type { Edge, LogicReplies } from '../../../preload/instruments/logic'

export interface Pulse {
  readonly level: Edge['level']
  readonly from: number
  readonly to: number
  /** With the pulse after it or, where that has not ended, the one before. */
  readonly cycle: { readonly period: number; readonly duty: number } | null
}

/** The stretch between the two edges around a moment. Null unless it has both begun and ended. */
export function pulseOf({ before, after }: LogicReplies['edgesNear']): Pulse | null {
  const [start, end] = [before.at(-1), after.at(0)]
  if (!start || !end) return null
  const edges = after.length > 1 ? [start, end, after[1]] : [...before.slice(-2), end]
  const pulse = { level: start.level, from: start.at, to: end.at }
  if (!/^(010|101)$/.test(edges.map(({ level }) => level).join(''))) return { ...pulse, cycle: null }
  const period = edges[2].at - edges[0].at
  const share = (end.at - start.at) / period
  return { ...pulse, cycle: { period, duty: start.level === '1' ? share : 1 - share } }
}
