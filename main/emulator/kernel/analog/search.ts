import type { Shape } from './shape'
import type { Shapes } from './shapes'
import { Span } from './span'

/** A search begins with steps of about a microsecond. */
const FIRST_STEP = 2 ** 20
/** Terms that cancel can hide for long that nothing happens, so a search gives up after this many looks. */
const MOST_LOOKS = 2000
/** A quarter of a 12-bit converter's step, in volts. */
const TOLERANCE = 2e-4
const MOST_HALVINGS = 10

/** An input goes high above `rising` and low below `falling`. */
export interface Thresholds {
  readonly rising: number
  readonly falling: number
}

export function schmitt(volts: number, { rising, falling }: Thresholds, before: boolean): boolean {
  return before ? !(volts < falling) : volts > rising
}

/**
 * Goes from `from` to `to`, forwards or backwards, and gives the first picosecond at which the shape is below `low` or
 * above `high`. Where there is none, or the search gives up, it gives the first one that it has not looked at.
 */
export function leaves(
  shapes: Shapes,
  shape: Shape,
  seconds: number,
  from: number,
  to: number,
  low: number,
  high: number,
): number {
  const direction = to < from ? -1 : 1
  let at = from
  let step = FIRST_STEP
  let streak = 1
  for (let looks = 0; looks < MOST_LOOKS && (to - at) * direction >= 0; looks++) {
    const length = Math.min(step, Math.abs(to - at) + 1)
    const far = at + (length - 1) * direction
    const { min, max } = shapes.bounds(shape, seconds, Math.min(at, far), Math.max(at, far))
    const clear = !(min < low || max > high)
    if (clear) at = far + direction
    else if (length === 1) break
    // Clear looks in a row mean that nothing is near, or that the bounds had only been loose.
    streak = clear ? streak + 1 : 0
    step = clear ? length * (streak > 1 ? 2 : 1) : Math.ceil(length / 2)
  }
  return at
}

/** When an input that reads `level` at `from` next flips; if that is not found by `to`, when to look again. */
export function nextFlip(
  shapes: Shapes,
  shape: Shape,
  seconds: number,
  from: number,
  to: number,
  { rising, falling }: Thresholds,
  level: boolean,
): number {
  return leaves(shapes, shape, seconds, from + 1, to, level ? falling : -Infinity, level ? Infinity : rising)
}

/** What an input reads at `at`, given that it read `level` at `since`. */
export function levelOfShape(
  shapes: Shapes,
  shape: Shape,
  seconds: number,
  since: number,
  at: number,
  thresholds: Thresholds,
  level: boolean,
): boolean {
  const { rising, falling } = thresholds
  const volts = shapes.valueAt(shape, seconds, at)
  if (volts > rising || volts < falling || at <= since) return schmitt(volts, thresholds, level)
  // Between the thresholds, it reads as it did when the shape was last outside them.
  const last = leaves(shapes, shape, seconds, at, since, falling, rising)
  return last < since ? level : schmitt(shapes.valueAt(shape, seconds, last), thresholds, level)
}

/** The least and the most that a shape reaches from `from` to `to`. A sum is halved until its bounds are tight. */
export function extremes(shapes: Shapes, shape: Shape, seconds: number, from: number, to: number): Span {
  const found = new Span()
  const visit = (first: number, last: number, halvings: number): void => {
    const { min, max, slack } = shapes.bounds(shape, seconds, first, last)
    if (slack <= TOLERANCE) return void found.add(min).add(max)
    found.add(shapes.valueAt(shape, seconds, first)).add(shapes.valueAt(shape, seconds, last))
    // This much is reached for certain.
    found.min = Math.min(found.min, min + slack)
    found.max = Math.max(found.max, max - slack)
    if (halvings === MOST_HALVINGS || (min >= found.min - TOLERANCE && max <= found.max + TOLERANCE)) return
    const middle = Math.floor((first + last) / 2)
    visit(first, middle, halvings + 1)
    visit(middle, last, halvings + 1)
  }
  visit(from, to, 0)
  return found
}
