import { DAY, formatDuration, formatMoment, HOUR, MINUTE } from '../ui/units'

export interface Ticks {
  readonly step: number
  /** What the labels count from, when whole moments would be too long to read; otherwise 0. */
  readonly base: number
  readonly marks: readonly { at: number; label: string }[]
}

export const LEAST_PIXELS_APART = 80
const CLOCK_STEPS = [15, 30, ...[1, 2, 5, 10, 15, 30].map((n) => n * MINUTE), ...[1, 2, 3, 6, 12].map((n) => n * HOUR)]

/** The least of 1, 2 or 5 times a power of ten that is `least` or more. */
export function decimalStep(least: number): number {
  const decade = 10 ** Math.floor(Math.log10(least))
  return decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10)
}

function stepOf(least: number): number {
  if (least <= 10) return decimalStep(least)
  return CLOCK_STEPS.find((step) => step >= least) ?? DAY * decimalStep(Math.max(1, least / DAY))
}

/** Whole divisions before and after a trigger. */
function ticksAround(trigger: number, from: number, span: number, step: number): Ticks {
  const first = Math.ceil((from - trigger) / step - 1e-3)
  const last = Math.floor((from - trigger + span) / step + 1e-3)
  const marks = Array.from({ length: last - first + 1 }, (_, index) => {
    const offset = (first + index) * step
    const label = offset === 0 ? 'Trigger' : `${offset > 0 ? '+' : '−'}${formatDuration(Math.abs(offset), 5)}`
    return { at: trigger + offset, label }
  })
  return { step, base: 0, marks }
}

/** Round moments across a view of `span` seconds that is `width` pixels wide. They count from a trigger in view. */
export function ticksOf(from: number, span: number, width: number, trigger?: number): Ticks {
  const step = stepOf((span / width) * LEAST_PIXELS_APART)
  if (trigger !== undefined && Math.abs(from + span / 2 - trigger) <= span)
    return ticksAround(trigger, from, span, step)
  // A base of 100 steps or more stays put while the view is panned, and leaves the offsets three digits or so.
  const unit = 10 ** Math.ceil(Math.log10(step * 100) - 1e-9)
  const base = step < 0.1 && from / step >= 1e4 ? Math.floor(from / unit) * unit : 0
  const first = Math.max(0, Math.ceil((from - base) / step - 1e-6))
  const last = Math.floor((from - base + span) / step + 1e-6)
  const marks = Array.from({ length: last - first + 1 }, (_, index) => {
    const offset = (first + index) * step
    return { at: base + offset, label: base ? `+${formatDuration(offset, 5)}` : formatMoment(offset, step) }
  })
  return { step, base, marks }
}
