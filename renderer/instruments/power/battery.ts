import { DAY, formatDuration, HOUR } from '../../ui/units'

export const YEAR = 365.25 * DAY

export interface Cell {
  readonly milliampHours: number
  /** Self-discharge, of the rated capacity. */
  readonly percentPerYear: number
}

/** Assumptions that are typical of each kind at room temperature, not the figures of any one maker. */
export const CELLS: readonly (Cell & { readonly name: string })[] = [
  { name: 'CR2032', milliampHours: 225, percentPerYear: 1 },
  { name: 'CR2450', milliampHours: 600, percentPerYear: 1 },
  { name: 'CR123A', milliampHours: 1500, percentPerYear: 1 },
  { name: '2 × AAA alkaline', milliampHours: 1100, percentPerYear: 3 },
  { name: '2 × AA alkaline', milliampHours: 2500, percentPerYear: 3 },
  { name: '2 × AA NiMH', milliampHours: 1900, percentPerYear: 15 },
  { name: '½ AA Li-SOCl₂', milliampHours: 1200, percentPerYear: 1 },
  { name: 'AA Li-SOCl₂', milliampHours: 2600, percentPerYear: 1 },
  { name: 'Li-polymer 500', milliampHours: 500, percentPerYear: 25 },
]

export function nameOfCell({ milliampHours, percentPerYear }: Cell): string | undefined {
  return CELLS.find((cell) => cell.milliampHours === milliampHours && cell.percentPerYear === percentPerYear)?.name
}

function coulombsOf({ milliampHours }: Cell): number {
  return (milliampHours / 1000) * HOUR
}

/** Self-discharge as a steady current. */
export function leakOf(cell: Cell): number {
  return (coulombsOf(cell) * cell.percentPerYear) / 100 / YEAR
}

/** Seconds until the cell is empty; Infinity if nothing drains it. */
export function lifeOf(cell: Cell, amps: number): number {
  return coulombsOf(cell) / (amps + leakOf(cell))
}

/** "41.5 h", "86 d", "12.4 years". */
export function formatLife(seconds: number): string {
  if (seconds >= 1000 * YEAR) return 'over 1000 years'
  return seconds >= 2 * YEAR ? `${Number((seconds / YEAR).toPrecision(3))} years` : formatDuration(seconds, 3)
}
