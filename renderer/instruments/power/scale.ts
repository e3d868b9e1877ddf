import { decimalStep } from '../../time/ticks'

/** The axis of current. */
export interface Scale {
  /** From 0 at the bottom of the plot to 1 at its top. */
  heightOf(amps: number): number
  readonly ticks: readonly number[]
}

const LEAST_PIXELS_APART = 18
const LEAST_AMPS = 1e-9
/** In decades, so that the trace keeps clear of the plot's edges. */
const LOG_MARGIN = 0.15
const LINEAR_HEADROOM = 1.08

/** Covers `least` to `most`. No current at all, as on VBAT, lies on the bottom edge. */
export function logScale(least: number, most: number, pixels: number): Scale {
  const bottom = Math.floor(Math.log10(Math.max(least, LEAST_AMPS)) + 1e-6) - LOG_MARGIN
  const top = Math.ceil(4 * Math.log10(most) - 1e-6) / 4 + LOG_MARGIN
  const decades = Array.from({ length: Math.floor(top) - Math.floor(bottom) }, (_, i) => Math.ceil(bottom) + i)
  const every = pixels / (top - bottom) >= LEAST_PIXELS_APART * 0.75 ? 1 : 3
  return {
    heightOf: (amps) => Math.max(0, (Math.log10(Math.max(amps, 0)) - bottom) / (top - bottom)),
    ticks: decades.filter((decade) => decade % every === 0).map((decade) => 10 ** decade),
  }
}

/** From 0 to a round figure above `most`. */
export function linearScale(most: number, pixels: number): Scale {
  const wanted = Math.max(most, LEAST_AMPS) * LINEAR_HEADROOM
  const step = decimalStep(wanted / Math.max(2, pixels / (1.5 * LEAST_PIXELS_APART)))
  const halfSteps = Math.ceil((2 * wanted) / step)
  const top = (halfSteps * step) / 2
  const margin = top / 40
  return {
    heightOf: (amps) => (amps + margin) / (top + margin),
    ticks: Array.from({ length: Math.floor(halfSteps / 2) + 1 }, (_, i) => i * step),
  }
}
