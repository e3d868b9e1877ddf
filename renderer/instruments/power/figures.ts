import type { Figures } from '../../../preload/instruments/power'

export function lengthOf({ from, to }: { from: number; to: number }): number {
  return to - from
}

/** The chip's mean current. */
export function meanOf(figures: Figures): number {
  return figures.coulombs / lengthOf(figures)
}

export function formatCount(count: number): string {
  return count.toLocaleString('en')
}
