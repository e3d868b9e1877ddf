import type { Edges } from './sampler'

/** For each value of ABRMOD, the bit at which each edge of the pattern falls (RM0351 36.5.6). */
const PATTERNS = [[1], [1, 2], [1, 8], [1, 2, 3, 4, 5, 6, 7, 8]]

export const LONGEST_BIT = 0xffff

/** How long the pattern of a mode lasts at the slowest rate that can be measured. */
export function longestPattern(mode: number): number {
  return (Math.max(...PATTERNS[mode]) + 1) * LONGEST_BIT
}

export function patternComplete(mode: number, edges: Edges): boolean {
  return edges.length >= PATTERNS[mode].length
}

/** The ticks in a bit, from a complete pattern; NaN if one of its edges is half a bit or more out of place. */
export function measureBit(mode: number, edges: Edges): number {
  const pattern = PATTERNS[mode]
  const last = pattern.length - 1
  const ticks = edges[last] / pattern[last]
  return pattern.every((bit, i) => Math.abs(edges[i] - bit * ticks) < ticks / 2) ? Math.round(ticks) : NaN
}
