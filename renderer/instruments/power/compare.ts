import type { CodeFigures, Figures } from '../../../preload/instruments/power'
import { modeName } from '../../ui/modes'
import { lengthOf } from './figures'

/** One figure in the baseline and in the present run. */
export interface Pair {
  readonly name: string
  readonly before: number
  readonly after: number
}

/** Smaller changes are rounding. */
const LEAST_CHANGE = 5e-4

/** Pairs up by name, the largest difference first. A name that one side lacks is 0 there. */
function paired<Run>(before: Run, after: Run, valuesOf: (run: Run) => [string, number][]): Pair[] {
  const pairs = new Map<string, { name: string; before: number; after: number }>()
  for (const [side, run] of [['before', before] as const, ['after', after] as const]) {
    for (const [name, value] of valuesOf(run)) {
      const pair = pairs.get(name) ?? { name, before: 0, after: 0 }
      // Static functions of several files can share a name.
      pair[side] += value
      pairs.set(name, pair)
    }
  }
  return [...pairs.values()].sort((a, b) => Math.abs(b.after - b.before) - Math.abs(a.after - a.before))
}

/** What each mode adds to the mean current. */
export function modePairs(before: Figures, after: Figures): Pair[] {
  return paired(before, after, (run) =>
    run.modes.map(({ mode, coulombs }) => [modeName(mode), coulombs / lengthOf(run)]),
  )
}

export function wakeUpPairs(before: Figures, after: Figures): Pair[] {
  return paired(before, after, (run) => run.wakeUps.map(({ source, count }) => [source, count]))
}

/** What each function adds to the mean current. */
export function functionPairs(before: CodeFigures, after: CodeFigures): Pair[] {
  return paired(before, after, (run) => run.functions.map(({ name, coulombs }) => [name, coulombs / run.seconds]))
}

/** 1 if the figure rose, -1 if it fell, and 0 if it stayed. */
export function trendOf({ before, after }: Pair): number {
  return before === after || Math.abs(after - before) < LEAST_CHANGE * before ? 0 : Math.sign(after - before)
}

/** A percentage while that is easy to read, and a factor beyond: "+12 %", "÷ 340". */
export function formatChange(pair: Pair): string {
  const { before, after } = pair
  if (trendOf(pair) === 0) return 'same'
  if (before === 0) return 'new'
  if (after === 0) return 'gone'
  const factor = Math.max(after / before, before / after)
  if (factor >= 3) return `${after > before ? '×' : '÷'} ${Number(factor.toPrecision(3))}`
  return `${after > before ? '+' : '−'}${Number((100 * Math.abs(after / before - 1)).toPrecision(2))} %`
}
